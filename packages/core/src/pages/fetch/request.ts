// A Fetch `Request` as plain data.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { getOrAdd } from '../../util/maps';
import type { RequestDetails } from '../http/target';
import { fieldOf } from '../node/field-watch';
import { quietly, type RequestWatch } from '../watch/request-watch';

const AFTER_SCHEME = 'https://'.length;

/** The path and the query. */
export function targetOf(url: string): string {
  return url.slice(url.indexOf('/', AFTER_SCHEME));
}

/** No read of the result is noted. */
export function copyHeaders(request: Request): IncomingHttpHeaders {
  const headers: IncomingHttpHeaders = {};
  quietly(() => request.headers.forEach((value, name) => (headers[name] = value)));
  const { url } = request;
  const host = url.slice(url.indexOf('//') + 2, url.indexOf('/', AFTER_SCHEME));
  headers.host ??= host;
  // The app takes its address from the URL, so the key must hold that one too.
  if (headers.host !== host) headers[':authority'] = host;
  return headers;
}

export class FetchDetails implements RequestDetails {
  /** Each is read once: a socket that has closed no longer knows. */
  private fields: Map<string, string> | undefined;

  constructor(
    private readonly watch: RequestWatch | undefined,
    private readonly req: IncomingMessage | undefined,
  ) {}

  get rawHeaders(): readonly string[] {
    return quietly(() => [...(this.req?.rawHeaders ?? [])]);
  }

  isClaimed(input: string): boolean {
    return this.watch?.isClaimed(input) ?? false;
  }

  field(input: string): string {
    const { req } = this;
    return req ? getOrAdd((this.fields ??= new Map()), input, () => fieldOf(req, input)) : '';
  }
}
