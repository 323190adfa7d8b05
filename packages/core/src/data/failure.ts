// What a loader's error means. Frameworks throw their 404s and redirects, and HTTP clients those of others.
import { types } from 'node:util';
import type { Dependencies } from '../request/dependencies';
import type { Source } from './options';

/**
 * - `absent`: the data is not there, or is elsewhere. That is an answer like any other.
 * - `denied`: the source works, and will not give it.
 * - `outage`: anything else.
 */
export type FailureKind = 'absent' | 'denied' | 'outage';

interface Thrown {
  name?: unknown;
  code?: unknown;
  status?: unknown;
  statusCode?: unknown;
  /** Of axios, ky and got. */
  response?: Thrown;
  /** Of React Router's `data()`. */
  init?: Thrown;
  /** Of Boom. */
  output?: Thrown;
  /** Of Next's `notFound()` and `redirect()`, and of its signals to its own renderer. */
  digest?: unknown;
  bodyUsed?: unknown;
}

const TRY_AGAIN = [408, 425, 429];
/** Of tRPC and Prisma. */
const NOT_FOUND_CODES: unknown[] = ['NOT_FOUND', 'P2025'];
/** The names and codes of the web's, Node's and axios's errors. */
const ABORTS: unknown[] = ['AbortError', 'ABORT_ERR', 'ERR_CANCELED'];
const NEXT_STATUS = /^NEXT_(?:HTTP_ERROR_FALLBACK|REDIRECT;.*);(\d{3});?$/;

function statusOf(thrown: Thrown): number {
  const holders = [thrown, thrown.response, thrown.init, thrown.output];
  const statuses = holders.flatMap((holder) => [holder?.status, holder?.statusCode]);
  const status = statuses.find((each) => typeof each === 'number');
  if (status !== undefined) return status;
  if (NOT_FOUND_CODES.includes(thrown.code) || /NotFound/.test(String(thrown.name))) return 404;
  return Number(NEXT_STATUS.exec(String(thrown.digest))?.[1]);
}

export function failureKindOf(error: unknown): FailureKind {
  try {
    const status = statusOf(error ?? {});
    if (status === 404 || status === 410 || (status >= 300 && status < 400)) return 'absent';
    return status >= 400 && status < 500 && !TRY_AGAIN.includes(status) ? 'denied' : 'outage';
  } catch {
    return 'outage';
  }
}

export function isAbort(error: unknown): boolean {
  const { name, code }: Thrown = types.isNativeError(error) ? error : {};
  return ABORTS.includes(name) || ABORTS.includes(code);
}

/** A `Response` can be read once, and Next's errors speak to the render that caused them. */
export function canThrowTwice(error: unknown): boolean {
  if (!types.isNativeError(error)) return false;
  const fields = Object.values(Object.getOwnPropertyDescriptors(error));
  const holdsBody = fields.some(({ value }) => (value as Thrown | undefined)?.bodyUsed === false);
  return !holdsBody && !('digest' in error);
}

/** The app may catch the error and carry on without the data. What it then makes must not be kept. */
export function noteFailure(
  dependencies: Dependencies | undefined,
  { name, ttl }: Source,
  error: unknown,
): void {
  if (failureKindOf(error) !== 'absent') {
    dependencies?.refuse({ code: 'error', detail: `${name} failed to load` });
  } else if (typeof ttl === 'function') {
    // A 404 is an answer, but nothing says for how long it holds.
    dependencies?.refuse({
      code: 'zero-ttl',
      detail: `${name} threw, so its \`ttl\` had no value`,
    });
  }
}
