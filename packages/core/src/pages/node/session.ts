// A page that writes to the session has an effect, which a hit would not have.
import { shortLived } from '../../util/short-lived';
import type { Method } from '../../util/intercept';
import type { SessionChange } from '../exchange';

/** The server's own object for a request. */
export interface SessionHolder {
  session?: unknown;
  sessionID?: unknown;
}

const EMPTY = '{}';

/** hono-sessions renews these by itself. */
function withoutTimes(name: string, value: unknown): unknown {
  return name === '_accessed' || name === '_expire' ? undefined : value;
}

/** That of @hono/session loads its data when it is first asked, so only its calls show a write. */
function isLazy(session: unknown): session is Record<'update' | 'delete', Method> {
  const data = Object.getOwnPropertyDescriptor(Object(session), 'data');
  return data?.get !== undefined && typeof Reflect.get(session as object, 'update') === 'function';
}

function onWriteCall(session: Record<'update' | 'delete', Method>, listener: () => void): void {
  for (const name of ['update', 'delete'] as const) {
    const write = session[name];
    session[name] = shortLived((...args) => {
      listener();
      return write.apply(session, args);
    });
  }
}

function contentsOf(session: unknown): string {
  try {
    // express-session keeps its cookie's lifetime there, and renews that by itself.
    return JSON.stringify({ ...(session as object), cookie: undefined }, withoutTimes);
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
  private wasCalled = false;

  /** Make it before the app runs. `mayBeStored` says whether its answer could become a page. */
  constructor(
    private readonly req: SessionHolder,
    private readonly cookie: string | undefined,
    private readonly mayBeStored: boolean,
  ) {
    const getter = this.getter();
    if (getter) this.awaitFirstRead(getter);
    else if ('session' in req) this.takeUp(req.session);
    else if (cookie) this.awaitAssignment();
  }

  change(): SessionChange {
    // To call such a getter can set a cookie. So does a write through it, which keeps the page out.
    if (!this.isTakenUp && this.getter()) return undefined;
    const { session } = this.req;
    const isChanged = isLazy(session) ? this.wasCalled : contentsOf(session) !== this.before;
    if (isChanged) return this.isKnown ? 'changed' : 'written';
    return this.wasAssigned ? 'written' : undefined;
  }

  /** cookie-session has one, which loads the session when it is first asked for. */
  private getter(): (() => unknown) | undefined {
    return Object.getOwnPropertyDescriptor(this.req, 'session')?.get;
  }

  private takeUp(session: unknown): void {
    const { cookie } = this;
    this.isTakenUp = true;
    if (isLazy(session)) {
      this.isKnown = cookie !== undefined;
      return onWriteCall(session, () => (this.wasCalled = true));
    }
    this.before = contentsOf(session);
    this.isKnown =
      cookie !== undefined && (this.before !== EMPTY || cookie.includes(`${this.req.sessionID}`));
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
