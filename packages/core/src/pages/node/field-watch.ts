// Watches what a request tells beside its headers: the query, the client's address and the like.
import type { IncomingMessage } from 'node:http';
import { currentReader } from '../../request/scope';
import { FIELD, PARAMETER } from '../../telemetry/input-names';
import { interceptGetter, type Interceptor } from '../../util/intercept';
import { processWide } from '../../util/process-wide';
import { viewedBy } from '../../util/views';
import { missesUnderWay, quietly, watchOf, type RequestWatch } from '../watch/request-watch';

const SOCKET_FIELDS = ['remoteAddress', 'remotePort', 'remoteFamily', 'localAddress', 'localPort'];
/** Where middleware puts the client's address. Express's own getter reads what is watched anyway. */
const ADDRESS_FIELDS = ['ip', 'clientIp'];
const VERSION_FIELDS = ['httpVersion', 'httpVersionMinor'];

/** Holds what the watched fields of a request or socket were before. Heirs and proxies find it too. */
const ORIGINALS = processWide('original-fields', () => Symbol('ssr-cache.original-fields'));
type Owner = Record<symbol, object | undefined>;

const watchedPrototypes = new WeakSet<object>();

/** Makes an accessor for each name, which all objects share. */
function accessorsFor(
  names: string[],
  onRead: (owner: object, name: string) => void,
): Map<string, PropertyDescriptor> {
  const accessorFor = (name: string): PropertyDescriptor => ({
    configurable: true,
    get(this: Owner): unknown {
      onRead(this, name);
      return Reflect.get(this[ORIGINALS] ?? {}, name, this);
    },
    set(this: object, value: unknown) {
      Object.defineProperty(this, name, { value, writable: true });
    },
  });
  return new Map(names.map((name) => [name, accessorFor(name)]));
}

/** Says whether reads of the field are seen now. */
function watchField(owner: object, name: string, accessor: PropertyDescriptor): boolean {
  const own = Object.getOwnPropertyDescriptor(owner, name);
  if (own && own.get === accessor.get) return true;
  if (own && !own.configurable) return false;
  const originals = ((owner as Owner)[ORIGINALS] ??= Object.create(
    Object.getPrototypeOf(owner) as object,
  ) as object);
  if (own) Object.defineProperty(originals, name, own);
  return Reflect.defineProperty(owner, name, accessor);
}

function onRequestRead(req: object, name: string): void {
  watchOf(req)?.read(FIELD + name);
}

/** A socket is shared. Where the scope does not say which request asks, each of them may. */
function onSocketRead(socket: object, name: string): void {
  const reader = currentReader() as RequestWatch | undefined;
  const isKnown = reader?.isOn && reader.socket === socket;
  for (const watch of isKnown ? [reader] : missesUnderWay) {
    if (watch.socket === socket) watch.read(`${FIELD}socket.${name}`);
  }
}

const SOCKET_ACCESSORS = accessorsFor(SOCKET_FIELDS, onSocketRead);
const ADDRESS_ACCESSORS = accessorsFor(ADDRESS_FIELDS, onRequestRead);
const VERSION_ACCESSORS = accessorsFor(VERSION_FIELDS, onRequestRead);

/** Express asks whether it trusts the peer. What counts is its answer, and not the peer's address. */
function derivedFrom(header: string, input: string): Interceptor {
  return (get, req) => {
    const watch = watchOf(req as object);
    if (watch?.headers[header] !== undefined) watch.read(FIELD + input);
    return quietly(() => get.call(req));
  };
}

/** The getters that a framework has on its prototype. */
const GETTERS = Object.entries<Interceptor>({
  protocol: derivedFrom('x-forwarded-proto', 'protocol'),
  host: derivedFrom('x-forwarded-host', 'hostname'),
  hostname: derivedFrom('x-forwarded-host', 'hostname'),
  query(get, req) {
    const query = get.call(req);
    return watchOf(req as object)?.viewOf(query, PARAMETER) ?? query;
  },
});

function watchPrototype(prototype: object | null): void {
  if (!prototype || watchedPrototypes.has(prototype)) return;
  watchedPrototypes.add(prototype);
  for (const [name, interceptor] of GETTERS) interceptGetter(prototype, name, interceptor);
  watchPrototype(Object.getPrototypeOf(prototype) as object | null);
}

const QUERY_TO_COME: PropertyDescriptor = {
  configurable: true,
  get: () => undefined,
  set(this: object, query: unknown) {
    const value = watchOf(this)?.viewOf(query, PARAMETER);
    Object.defineProperty(this, 'query', { value, writable: true, enumerable: true });
  },
};

/** For a request whose framework will assign `req.query` before any middleware runs. */
export function expectQuery(req: IncomingMessage): void {
  if (!('query' in req)) Reflect.defineProperty(req, 'query', QUERY_TO_COME);
}

/** Whether the request's framework assigns `req.query`, as Express 4 does, and has no getter. */
export function hasAssignedQuery(req: IncomingMessage): boolean {
  return Object.hasOwn(req, 'query') && !('query' in Object.getPrototypeOf(req));
}

/** Call it at the cache's place, before `context` runs. */
export function watchFields(req: IncomingMessage, watch: RequestWatch): void {
  watchPrototype(Object.getPrototypeOf(req) as object | null);
  const query: unknown = Object.getOwnPropertyDescriptor(req, 'query')?.value;
  if (query && !viewedBy(query)) Reflect.set(req, 'query', watch.viewOf(query, PARAMETER));
  for (const [name, accessor] of ADDRESS_ACCESSORS) {
    if (Object.hasOwn(req, name)) watchField(req, name, accessor);
  }

  // HTTP/2 hands out a proxy, whose methods are bound to the real socket.
  const socket = (watch.socket = req.socket?.valueOf());
  if (!socket || ORIGINALS in socket) return;
  for (const [name, accessor] of SOCKET_ACCESSORS) watchField(socket, name, accessor);
}

function watchConnection(req: IncomingMessage, watch: RequestWatch): void {
  for (const [name, accessor] of VERSION_ACCESSORS) watchField(req, name, accessor);
  // Earlier middleware may have put an address of its own in our place. One that is fixed counts as read.
  for (const [name, accessor] of ADDRESS_ACCESSORS) {
    if (Object.hasOwn(req, name) && !watchField(req, name, accessor)) watch.read(FIELD + name);
  }
  const { socket } = watch;
  for (const [name, accessor] of SOCKET_ACCESSORS) {
    if (socket && !watchField(socket, name, accessor)) watch.read(`${FIELD}socket.${name}`);
  }
}

/** Call it before the app runs, and the function that it returns when that has answered. */
export function watchBehind(req: IncomingMessage | undefined, watch: RequestWatch): () => void {
  watch.isBehind = true;
  if (req) watchConnection(req, watch);
  missesUnderWay.add(watch);
  return () => {
    missesUnderWay.delete(watch);
    watch.isOn = false;
  };
}

/** What the app finds under an input such as `@socket.remoteAddress`. */
export function fieldOf(req: IncomingMessage, input: string): string {
  const step = (owner: unknown, name: string): unknown => Reflect.get(Object(owner), name);
  const path = input.slice(FIELD.length).split('.');
  return quietly(() => String(path.reduce(step, req) ?? ''));
}
