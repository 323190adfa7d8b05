// A page that writes to the session has an effect, which a hit would not have.
import type { IncomingMessage } from 'node:http';
import { headersOf } from './request';

type WithSession = IncomingMessage & { session?: unknown; sessionID?: unknown };

/** `started` is a write to a session that the visitor did not have before. */
export type SessionChange = 'started' | 'changed' | undefined;

const EMPTY = '{}';

function contentsOf(session: unknown): string {
  try {
    // express-session keeps its cookie's lifetime there, and renews that by itself.
    return JSON.stringify({ ...(session as object), cookie: undefined });
  } catch {
    // A session is stored as JSON, so this is something else.
    return EMPTY;
  }
}

/** Call it before the app runs. The function that it returns says what became of `req.session`. */
export function watchSession(req: WithSession): () => SessionChange {
  let before = EMPTY;
  let isKnown = false;
  function takeUp(): void {
    before = contentsOf(req.session);
    const { cookie } = headersOf(req);
    isKnown = before !== EMPTY || (cookie?.includes(`${req.sessionID}`) ?? false);
  }

  if ('session' in req) takeUp();
  else if (headersOf(req).cookie) onSession(req, takeUp);
  return () => {
    if (contentsOf(req.session) === before) return undefined;
    return isKnown ? 'changed' : 'started';
  };
}

/** For session middleware that is mounted behind the cache. */
function onSession(req: WithSession, listener: () => void): void {
  Reflect.defineProperty(req, 'session', {
    configurable: true,
    get: () => undefined,
    set(value: unknown) {
      Object.defineProperty(req, 'session', { value, writable: true, enumerable: true });
      listener();
    },
  });
}
