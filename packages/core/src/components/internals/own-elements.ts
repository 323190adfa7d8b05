// React keeps the names of all elements above a component, and shows them in two places: the
// component stack of an error, and the key of a server action's state. Ours are taken out of both.
import { randomBytes } from 'node:crypto';
import type { ReactNode } from 'react';
import { processWide } from '../../util/process-wide';
import type { Dispatcher } from './react';

/**
 * Random, so that no text or raw HTML of the app's can pass for a marker. Its first letter is rare
 * in markup, which makes it quick to find, and its last sets it apart from an index that follows.
 */
export const MARKER_TAG = processWide('marker', () => `q${randomBytes(8).toString('hex')}q`);

const OWN_SUFFIX = '(ssr-cache)';

/** Names a component or context of ours that lies between two of the app's. */
export function own<T extends object>(type: T, name: string): T {
  const value = `${name} ${OWN_SUFFIX}`;
  const descriptor = { value, configurable: true, writable: true };
  return Object.defineProperties(type, { name: descriptor, displayName: descriptor });
}

/** A component of ours. React also calls a component without props, to describe it in a stack. */
export function ownComponent<P>(name: string, render: (props: P) => ReactNode): object {
  return own((props?: P) => props && render(props), name);
}

export function withoutOwnFrames(componentStack: string): string {
  const isOwn = (frame: string): boolean =>
    frame.includes(MARKER_TAG) || frame.includes(OWN_SUFFIX);
  return componentStack.replace(/\n.*/g, (frame) => (isOwn(frame) ? '' : frame));
}

type KeyPath = [parent: KeyPath, name: string | null, keyOrIndex: string | number] | null;

/** Before 19.2, React puts `.Provider` after the name of a context. */
function isOwnStep(path: KeyPath): boolean {
  return path?.[1] === MARKER_TAG || Boolean(path?.[1]?.includes?.(OWN_SUFFIX));
}

/** An element of ours may have taken this one's place among the siblings. */
function keyOfStep([parent, , key]: NonNullable<KeyPath>): string | number {
  return parent && isOwnStep(parent) && key === 0 ? keyOfStep(parent) : key;
}

function withoutOwnSteps(path: KeyPath): KeyPath {
  if (!Array.isArray(path)) return path;
  const outer = withoutOwnSteps(path[0]);
  return isOwnStep(path) ? outer : [outer, path[1], keyOfStep(path)];
}

/** React hashes the JSON of `[path, null, hook index]`, and gives no other way in. */
function withAppsKeyPath<T>(work: () => T): T {
  const { stringify } = JSON;
  JSON.stringify = (value: unknown, ...rest: []) => {
    const isKey = Array.isArray(value) && value[1] === null && typeof value[2] === 'number';
    return stringify(isKey ? value.with(0, withoutOwnSteps(value[0])) : value, ...rest);
  };
  try {
    return work();
  } finally {
    JSON.stringify = stringify;
  }
}

type Action = { $$FORM_ACTION?: (prefix: string) => unknown } | undefined;

/** Whether any render has had a form whose key depends on the elements above it. */
export const serverActions = processWide('server-actions', () => ({ areUsed: false }));

const corrected = processWide('action-keys', () => new WeakSet<Dispatcher>());

/**
 * A form posts `$ACTION_KEY` back, and `useActionState` takes its result only under an equal key.
 * The hook may lie anywhere beneath our elements, so this stays in place. It changes no other path.
 */
export function correctActionKeys(dispatcher: Dispatcher): void {
  if (corrected.has(dispatcher)) return;
  corrected.add(dispatcher);
  for (const name of ['useActionState', 'useFormState']) {
    const hook = dispatcher[name];
    if (!hook) continue;
    dispatcher[name] = (...args) => {
      if (!(args[0] as Action)?.$$FORM_ACTION) return hook(...args);
      serverActions.areUsed = true;
      const result = withAppsKeyPath(() => hook(...args)) as [unknown, NonNullable<Action>];
      const describe = result[1].$$FORM_ACTION;
      if (describe) result[1].$$FORM_ACTION = (prefix) => withAppsKeyPath(() => describe(prefix));
      return result;
    };
  }
}
