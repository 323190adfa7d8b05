import type { IncomingMessage } from 'node:http';
import type { Invalidation } from '../cache/invalidation';

export const PURGE_FIELDS = ['tag', 'path', 'component'] as const;
export const MAX_FORM_BYTES = 64 * 1024;

/** Pages cannot set either header. A request that has neither proves nothing, and is refused. */
export function isSameOrigin({ headers }: IncomingMessage): boolean {
  // This one stays true behind a proxy that rewrites Host, but is sent only to HTTPS and localhost.
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site === 'same-origin';
  const { origin = '', host } = headers;
  return URL.canParse(origin) && Boolean(host) && new URL(origin).host === host?.toLowerCase();
}

/** The form as a body parser in front of us left it. */
function parsedForm(body: unknown): URLSearchParams {
  if (typeof body === 'string' || Buffer.isBuffer(body)) return new URLSearchParams(String(body));
  const form = new URLSearchParams();
  for (const [field, values] of Object.entries(body ?? {})) {
    for (const value of [values].flat()) if (typeof value === 'string') form.append(field, value);
  }
  return form;
}

/** `undefined` if the form is too large. */
export async function readForm(req: IncomingMessage): Promise<URLSearchParams | undefined> {
  if (req.readableEnded) return parsedForm((req as { body?: unknown }).body);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of req.iterator({ destroyOnReturn: false })) {
    const bytes = Buffer.from(chunk as Buffer | string);
    size += bytes.length;
    if (size > MAX_FORM_BYTES) return undefined;
    chunks.push(bytes);
  }
  return new URLSearchParams(Buffer.concat(chunks).toString());
}

/** What a form asks to purge, or why it cannot be done. */
export function invalidationOf(form: URLSearchParams): Invalidation | string {
  const [tags = [], paths = [], components = []] = PURGE_FIELDS.map((field) =>
    form.getAll(field).filter((value) => value.trim() !== ''),
  );
  if (tags.length + paths.length + components.length === 0) {
    return 'Nothing was purged. Give a tag, a path or a component.';
  }
  if (!paths.every((path) => path.startsWith('/'))) {
    return 'Nothing was purged. A path starts with a slash, such as `/products/42`.';
  }
  return { tags, paths, components };
}
