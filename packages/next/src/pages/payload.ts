// The App Router's RSC payload comes alone, or cut into scripts wherever the HTML happened to pause.
import { withSortedRows } from '#core/adapter';

/** Its argument is `[0]` at the start, and then `[1, text]` or `[3, base64]`. */
const PAYLOAD_SCRIPT =
  /<script>(?:\(self\.__next_f=self\.__next_f\|\|\[\]\)\.push\(\[0\]\)|self\.__next_f\.push\(\[([13]),("[^<]*")\]\))<\/script>/g;

/** It follows metadata that is streamed, and so has no fixed place either. */
const ICON_SCRIPT = /<script>document\.querySelectorAll\('body link\[rel="icon"\][^<]*<\/script>/;

function bytesOf(kind: string, json: string): string {
  const text = JSON.parse(Buffer.from(json, 'latin1').toString()) as string;
  return Buffer.from(text, kind === '3' ? 'base64' : 'utf8').toString('latin1');
}

function withPayloadAtEnd(html: string): string | undefined {
  let payload = '';
  try {
    for (const [, kind, json] of html.matchAll(PAYLOAD_SCRIPT)) {
      if (kind && json) payload += bytesOf(kind, json);
    }
  } catch {
    // A script that is not Next's, or one with a gap in it.
    return undefined;
  }
  const rows = withSortedRows(payload);
  // In JSON no text of the payload can pass for a part of the HTML.
  const markup = html.replace(PAYLOAD_SCRIPT, '').replace(ICON_SCRIPT, '');
  return rows && `${markup}\0${JSON.stringify([rows, ICON_SCRIPT.exec(html)?.[0]])}`;
}

/** For comparing two renders. What is not understood is left as it is. */
export function withSortedData(body: string, contentType: string): string {
  if (contentType.startsWith('text/x-component')) return withSortedRows(body) ?? body;
  if (contentType.startsWith('text/html')) return withPayloadAtEnd(body) || body;
  return body;
}
