/** What makes a function or object a component of some kind, as against the app's own statics. */
const RESERVED = new Set<PropertyKey>([
  '$$typeof',
  '_debugInfo',
  '_init',
  '_ioInfo',
  '_payload',
  '_store',
  'arguments',
  'caller',
  'childContextTypes',
  'compare',
  'contextType',
  'contextTypes',
  'displayName',
  'getDerivedStateFromError',
  'getDerivedStateFromProps',
  'length',
  'name',
  'propTypes',
  'prototype',
  'render',
  'type',
]);

/** Copies the app's statics, those of a class's parents included. */
export function copyStatics(from: object, to: object): void {
  const parent: unknown = Object.getPrototypeOf(from);
  // `Function.prototype` is the one function in the chain that has no `prototype`.
  if (typeof parent === 'function' && parent.prototype) copyStatics(parent, to);
  for (const name of Reflect.ownKeys(from)) {
    const descriptor = Object.getOwnPropertyDescriptor(from, name);
    if (descriptor && !RESERVED.has(name)) {
      Object.defineProperty(to, name, { ...descriptor, configurable: true });
    }
  }
}
