import type { Engine } from '../cache/engine';
import type { Invalidation } from '../cache/invalidation';
import type { Incoming } from './connection';
import { trimPasted } from './search';

export const PURGE_FIELDS = ['tag', 'path', 'component'] as const;
export type PurgeField = (typeof PURGE_FIELDS)[number];
export const MAX_FORM_BYTES = 64 * 1024;

/** Pages cannot set either header. A request that has neither proves nothing, and is refused. */
export function isSameOrigin({ headers }: Incoming): boolean {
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
export async function readForm(req: Incoming): Promise<URLSearchParams | undefined> {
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

/** What a form asks to purge. `undefined` if it is blank. */
export function invalidationOf(engine: Engine, form: URLSearchParams): Invalidation | undefined {
  // The button beside a component sends its name as it is, spaces and all.
  const clean = (field: PurgeField, value: string): string =>
    field === 'component' && engine.reporter.hasMeter(field, value) ? value : trimPasted(value);
  const [tags = [], paths = [], components = []] = PURGE_FIELDS.map((field) => {
    const values = form.getAll(field).map((value) => clean(field, value));
    return values.filter((value) => value !== '');
  });
  const isBlank = tags.length + paths.length + components.length === 0;
  return isBlank ? undefined : { tags, paths, components };
}
