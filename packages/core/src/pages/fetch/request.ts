// What policy asks of a Fetch `Request`, beside its headers.
import type { IncomingMessage } from 'node:http';
import { getOrAdd } from '../../util/maps';
import type { RequestDetails } from '../http/target';
import { fieldOf } from '../node/field-watch';
import { quietly, type RequestWatch } from '../watch/request-watch';

const AFTER_SCHEME = 'https://'.length;

/** The path and the query. */
export function targetOf(url: string): string {
  return url.slice(url.indexOf('/', AFTER_SCHEME));
}

export function hostOf(url: string): string {
  return url.slice(url.indexOf('//') + 2, url.indexOf('/', AFTER_SCHEME));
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
