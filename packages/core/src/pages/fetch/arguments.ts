// A handler's further arguments reach it unwatched, so all that is in them selects its page.
import { randomId } from '../../cache/shared/layout';
import { digest, keyOf, labelOfField } from '../../keys/key-of';
import type { Reason } from '../../telemetry/reasons';
import { isBare } from '../../util/views';
import type { ContextExtras } from '../config/options';
import type { Visit } from './visit';

/** The second argument of `context`, in a server that is built on `Request` and `Response`. */
export interface FetchExtras<Further = readonly unknown[]> extends ContextExtras {
  /** The handler's arguments after the request. A `context` that reads them answers for them. */
  readonly args: Further;
}

export class ClaimedArguments implements FetchExtras {
  readonly request: Request;
  wereRead = false;

  constructor(private readonly visit: Visit) {
    this.request = visit.request;
  }

  get args(): readonly unknown[] {
    this.wereRead = true;
    return this.visit.further;
  }
}

/** The methods of an execution context tell the app nothing, and srvx has Node's request in `runtime`. */
const TELL_NOTHING = ['waitUntil', 'passThroughOnException', 'runtime'];

const identities = new WeakMap<object, string>();

/** What has no key, such as a database client, is known by its identity once it comes a second time. */
function keyOfValue(value: unknown): string | undefined {
  const key = keyOf(value);
  if (typeof key === 'string') return key;
  if (Object(value) !== value) return undefined;
  const known = identities.get(value as object);
  if (!known) identities.set(value as object, `@${randomId()};`);
  return known;
}

function fieldsOf(argument: unknown): object {
  const isRecord = typeof argument === 'object' && argument !== null && isBare(argument);
  return isRecord ? argument : { argument };
}

export function keyOfArguments({ request, further, link }: Visit): string | Reason {
  let key = '';
  let fault: Reason | undefined;
  for (let place = 0; place <= further.length; place++) {
    // The middleware of srvx leaves its values on the request itself.
    const fields = place === 0 ? request : fieldsOf(further[place - 1]);
    for (const name of Object.keys(fields)) {
      const value = (fields as Record<string, unknown>)[name];
      const isWatched = link?.isHanded && (value === link.req || value === link.res);
      if (isWatched || value === undefined || TELL_NOTHING.includes(name)) continue;
      const own = keyOfValue(value);
      if (own === undefined) fault ??= { code: 'unkeyable-argument', detail: name };
      key += `${place} ${labelOfField(name)}${own}`;
    }
  }
  // They often hold secrets.
  return fault ?? (key && digest(key));
}
