// Notes which request headers and query parameters the app reads by name.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { currentScope, type RequestReader } from '../../request/scope';
import { processWide } from '../../util/process-wide';
import { withoutRuns } from '../http/header-runs';
import {
  applyDeletes,
  createView,
  isViewable,
  noteHandedOut,
  type Source,
  type Values,
} from './view';

/** A longer log is folded into its set of names. */
const MAX_LOG_LENGTH = 2048;
/** Past this many, the page is not stored. */
const MAX_NAMES = 256;
const MAX_ORDERS = 8;

const WATCH = processWide('watch', () => Symbol('ssr-cache.watch'));
type Watched = IncomingMessage & Record<symbol, RequestWatch | undefined>;

/** Header names, and the names of parameters with `?` before them. */
class Reads {
  /** In order, for a run through all headers shows only in that. */
  log: string[] = [];
  hasOverflowed = false;
  private named: Set<string> | undefined;

  add(name: string): void {
    this.named ??= new Set();
    if (this.named.size < MAX_NAMES) this.named.add(name);
    else if (!this.named.has(name)) this.hasOverflowed = true;
  }

  fold(orders: string[][]): ReadonlySet<string> {
    for (const name of withoutRuns(this.log, orders)) this.add(name);
    this.log = [];
    return (this.named ??= new Set());
  }
}

export class RequestWatch implements Source, RequestReader {
  /** The real headers. */
  values: Values;
  /** The headers as they came, once some code has changed them. */
  sent: IncomingHttpHeaders | undefined;
  isOn = true;
  /** Whether the app's `context`, `key` or `tags` may be running. */
  isCalling = false;
  private view: Values | undefined;
  private readonly orders: string[][] = [];
  private readonly reads = new Reads();
  private claims: Reads | undefined;
  /** The other objects of the request that are watched, by their field. */
  private others: Record<string, { source: Source; view: Values }> | undefined;
  /** What the app has assigned to those fields. */
  assigned: Values | undefined;

  constructor(req: IncomingMessage) {
    this.values = req.headers as Values;
  }

  /** For the cache's own use, which is not noted. */
  get headers(): IncomingHttpHeaders {
    if (this.view) applyDeletes(this.view, this);
    return this.values as IncomingHttpHeaders;
  }

  /** Whether the app read more names than `finish` gave. */
  get hasOverflowed(): boolean {
    return this.reads.hasOverflowed;
  }

  /** What the app is given. No view is made until it asks. */
  show(): Values {
    if (!this.view && this.isOn && isViewable(this.values)) {
      this.view = createView(this);
      this.noteOrder();
    }
    noteHandedOut(this);
    return this.view ?? this.values;
  }

  replace(values: Values): void {
    if (values === this.view) return;
    this.willChange();
    this.values = values;
    this.view = undefined;
  }

  /** The same for `req.query` or `req.headersDistinct`. `prefix` goes before each name. */
  showOther(field: string, values: unknown, prefix: string): unknown {
    let other = this.others?.[field];
    if (other?.source.values !== values) {
      if (!this.isOn || !isViewable(values)) return values;
      const source: Source = { values, read: (name) => this.readsNow()?.add(prefix + name) };
      other = (this.others ??= {})[field] = { source, view: createView(source) };
    }
    if (other) noteHandedOut(other.source);
    return other?.view ?? values;
  }

  willChange(): void {
    this.sent ??= { ...(this.values as IncomingHttpHeaders) };
    // The order may be another by the next run.
    if (this.view) this.noteOrder();
  }

  read(name: string): void {
    const reads = this.readsNow();
    if (reads && reads.log.push(name) > MAX_LOG_LENGTH) reads.fold(this.currentOrders());
  }

  /** A `Headers` that gives another answer than the request's belongs to some response. */
  readHeader(name: string, found: string | boolean | null): void {
    const value = this.values[name];
    const own = typeof found === 'boolean' ? value !== undefined : (value ?? null);
    if (String(own) === String(found)) this.readsNow()?.add(name);
  }

  readParameter(name: string): void {
    this.readsNow()?.add(`?${name}`);
  }

  dropClaims(): void {
    this.claims = undefined;
  }

  /** Ends the watch. Gives what was read, apart from what `context` and `key` have claimed. */
  finish(): string[] {
    this.isOn = false;
    const orders = this.currentOrders();
    const claimed = this.claims?.fold(orders);
    return [...this.reads.fold(orders)].filter((name) => !claimed?.has(name));
  }

  private readsNow(): Reads | undefined {
    if (!this.isOn) return undefined;
    // Other code of this request may run while one of those functions awaits.
    const calling = this.isCalling ? currentScope()?.calling : undefined;
    if (!calling) return this.reads;
    return calling === 'tags' ? undefined : (this.claims ??= new Reads());
  }

  private noteOrder(): void {
    const order = Object.keys(this.view ?? this.values);
    const isNew = order.length !== this.orders.at(-1)?.length;
    if (isNew && this.orders.length < MAX_ORDERS) this.orders.push(order);
  }

  private currentOrders(): string[][] {
    return [...this.orders, Object.keys(this.view ?? this.values)];
  }
}

const HEADERS: PropertyDescriptor & ThisType<Watched> = {
  configurable: true,
  get() {
    return this[WATCH]?.show();
  },
  set(values: Values) {
    this[WATCH]?.replace(values);
  },
};

/** For a field that a framework may assign, or may have a getter for on a prototype. */
function otherField(field: string, prefix: string): PropertyDescriptor & ThisType<Watched> {
  const descriptor: PropertyDescriptor & ThisType<Watched> = {
    configurable: true,
    get() {
      const watch = this[WATCH];
      const isAssigned = watch?.assigned && field in watch.assigned;
      const values: unknown = isAssigned ? watch.assigned?.[field] : inherited(this, field);
      return watch?.showOther(field, values, prefix);
    },
    set(values: unknown) {
      const watch = this[WATCH] as RequestWatch;
      if (!(field in (watch.assigned ??= {}))) {
        Object.defineProperty(this, field, { ...descriptor, enumerable: true });
      }
      watch.assigned[field] = values;
    },
  };
  return descriptor;
}

function inherited(req: object, field: string): unknown {
  return Reflect.get(Object.getPrototypeOf(req) as object, field, req);
}

const QUERY = otherField('query', '?');
const DISTINCT_HEADERS = otherField('headersDistinct', '');

export function watchOf(req: IncomingMessage): RequestWatch | undefined {
  return (req as Watched)[WATCH];
}

export function startWatching(req: IncomingMessage): RequestWatch {
  const known = watchOf(req);
  if (known) return known;
  const watch = new RequestWatch(req);
  (req as Watched)[WATCH] = watch;
  if (Object.hasOwn(req, 'query')) watch.assigned = { query: (req as Watched & Values).query };
  Object.defineProperty(req, 'headers', HEADERS);
  Object.defineProperty(req, 'query', QUERY);
  Object.defineProperty(req, 'headersDistinct', DISTINCT_HEADERS);
  return watch;
}
