// A page that writes to the session has an effect, which a hit would not have.
import type { IncomingMessage } from 'node:http';
import type { SessionChange } from '../exchange';
import { headersOf } from './request';

type WithSession = IncomingMessage & { session?: unknown; sessionID?: unknown };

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

/** Fields that hold objects are left out, because `session.flash = session.flash || {}` is a read. */
function onAssignment(session: unknown, listener: () => void): void {
  for (const [name, field] of Object.entries(Object.getOwnPropertyDescriptors(Object(session)))) {
    if (!field.writable || typeof field.value === 'object') continue;
    let value: unknown = field.value;
    Reflect.defineProperty(session as object, name, {
      get: () => value,
      set(next: unknown) {
        value = next;
        listener();
      },
    });
  }
}

export class SessionWatch {
  private before = EMPTY;
  private isKnown = false;
  private isTakenUp = false;
  private wasAssigned = false;

  /** Make it before the app runs. `mayBeStored` says whether its answer could become a page. */
  constructor(
    private readonly req: WithSession,
    private readonly mayBeStored: boolean,
  ) {
    const getter = this.getter();
    if (getter) this.awaitFirstRead(getter);
    else if ('session' in req) this.takeUp(req.session);
    else if (headersOf(req).cookie) this.awaitAssignment();
  }

  change(): SessionChange {
    // To call such a getter can set a cookie. So does a write through it, which keeps the page out.
    if (!this.isTakenUp && this.getter()) return undefined;
    if (contentsOf(this.req.session) !== this.before) return this.isKnown ? 'changed' : 'written';
    return this.wasAssigned ? 'written' : undefined;
  }

  /** cookie-session has one, which loads the session when it is first asked for. */
  private getter(): (() => unknown) | undefined {
    return Object.getOwnPropertyDescriptor(this.req, 'session')?.get;
  }

  private takeUp(session: unknown): void {
    const { cookie } = headersOf(this.req);
    this.isTakenUp = true;
    this.before = contentsOf(session);
    this.isKnown = this.before !== EMPTY || (cookie?.includes(`${this.req.sessionID}`) ?? false);
    if (this.mayBeStored) onAssignment(session, () => (this.wasAssigned = true));
  }

  private awaitFirstRead(getter: () => unknown): void {
    const get = (): unknown => {
      const session = getter.call(this.req);
      if (!this.isTakenUp) this.takeUp(session);
      return session;
    };
    Reflect.defineProperty(this.req, 'session', { get });
  }

  /** For session middleware that is mounted behind the cache. */
  private awaitAssignment(): void {
    Reflect.defineProperty(this.req, 'session', {
      configurable: true,
      get: () => undefined,
      set: (value: unknown) => {
        Object.defineProperty(this.req, 'session', { value, writable: true, enumerable: true });
        this.takeUp(value);
      },
    });
  }
}
