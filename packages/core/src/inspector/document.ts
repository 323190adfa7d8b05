import { html, Html, type Content } from './html';
import { manualLink } from './manual';
import { STYLES } from './styles';

/** What all the inspector's pages have around their content. `aside` goes beside the heading. */
export function documentOf(aside: Content, main: Content): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>ssr-cache inspector</title>
        <link rel="icon" href="data:," />
        ${new Html(`<style>${STYLES}</style>`)}
      </head>
      <body>
        <header>
          <h1>ssr-cache inspector</h1>
          ${aside}
          <p class="soft">${manualLink()}</p>
        </header>
        <main>${main}</main>
      </body>
    </html>`.source;
}
