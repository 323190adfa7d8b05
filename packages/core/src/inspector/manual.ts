// The manual has no site. The `ssr-cache` package carries it, and the inspector shows it from there.
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { html, type Content, type Html } from './html';

const CONTENTS = 'README.md';
const PAGE_PATH = /^([\w-]+\/)?[\w-]+\.md$/;
/** In Markdown. It captures the text and the page. */
const LINK_TO_PAGE = /\[([^\]]+)\]\(([\w./-]+\.md)(?:#[^)]*)?\)/;

function readText(root: string, path: string): string | undefined {
  try {
    return readFileSync(
      /* turbopackIgnore: true */ join(/* turbopackIgnore: true */ root, path),
      'utf8',
    );
  } catch {
    return undefined;
  }
}

/** A bundler moves this file out of its package, and may leave it no `__dirname`. */
function findPackage(): string | undefined {
  const installed = `${process.cwd()}/node_modules/ssr-cache`;
  const roots =
    typeof __dirname === 'string' ? [`${__dirname}/../../../..`, installed] : [installed];
  return roots.find((root) => readText(root, 'package.json')?.includes('"name": "ssr-cache"'));
}

function readPage(path: string): string | undefined {
  const root = PAGE_PATH.test(path) && findPackage();
  return root ? readText(root, `docs/${path}`) : undefined;
}

function linkTo(path: string, text: string): Html {
  return html`<a href="?manual=${path}">${text}</a>`;
}

export function manualLink(): Content {
  if (readPage(CONTENTS) !== undefined) return linkTo(CONTENTS, 'Manual');
  return html`The manual is in <code>docs/</code> of the ssr-cache repository`;
}

/** Its Markdown as it is written, but for links to other pages. `undefined` if there is none such. */
export function manualPage(path: string): Html | undefined {
  const pieces = readPage(path)?.split(LINK_TO_PAGE);
  if (!pieces) return undefined;
  const parts: Content[] = [];
  for (let at = 0; at < pieces.length; at += 3) {
    const [before, text = '', target] = pieces.slice(at, at + 3);
    const linked = target && posix.join(posix.dirname(path), target);
    parts.push(before, linked && PAGE_PATH.test(linked) ? linkTo(linked, text) : text);
  }
  return html`<section><pre>${parts}</pre></section>`;
}
