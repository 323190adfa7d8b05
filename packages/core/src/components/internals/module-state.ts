// Knows the libraries that keep their state in a module, where no hook shows that it is used.
import type { Props } from '../../cache/component-options';
import type { HoleCause } from '../../telemetry/reasons';
import { hasMethods } from '../../util/guards';
import { getOrAdd } from '../../util/maps';
import { sourceOf } from './react';

const GOOBER_CLASS = /(?<![^ ])go\d{4,}(?![^ ])/;

/** goober has written the CSS of such a class to its one sheet, which is emptied for each page. */
export function hasGooberClass({ className }: Props): boolean {
  return typeof className === 'string' && GOOBER_CLASS.test(className);
}

/** Whether one of those is not among the classes that were `given` to the element's maker. */
export function addsGooberClass(props: Props, given: Props | undefined): boolean {
  if (!hasGooberClass(props)) return false;
  const passedOn = typeof given?.className === 'string' ? given.className.split(' ') : [];
  const names = (props.className as string).split(' ');
  return names.some((name) => GOOBER_CLASS.test(name) && !passedOn.includes(name));
}

/** What Jotai's hooks keep with `useReducer`: the value, the store and the atom. */
export function isJotaiState(state: unknown): boolean {
  return Array.isArray(state) && state.length === 3 && hasMethods(state[1], 'get', 'set', 'sub');
}

const CONSTANT_FLAG = /^\(\)\s*=>\s*(?:true|false|![01])$/;

/** Such as `() => false`, by which Radix and others ask `useSyncExternalStore` if they are hydrated. */
export function isConstantFlag(getSnapshot: unknown): boolean {
  return typeof getSnapshot === 'function' && CONSTANT_FLAG.test(sourceOf(getSnapshot));
}

/** By what a minifier leaves of a component's text. Each of the patterns must be in it. */
const SIGNS: [HoleCause, ...RegExp[]][] = [
  // react-i18next's `Trans` and `IcuTrans`.
  ['global-i18n', /\bi18nKey\b/, /\btOptions\b/, /\bshouldUnescape\b/],
  ['global-i18n', /\bi18nKey\b/, /\bdefaultTranslation\b/, /\bi18n\b/],
  // goober's `createGlobalStyles`, which only makes a call and returns null.
  ['global-sheet', /^[^{;]{0,24}(?:\{\s*return)?\s*\(?\w+\(\w+\),\s*null[\s;)}]*$/],
  // A function that was imported by name cannot be replaced, and nanoid draws its bytes ahead.
  ['random', /\b(?:randomUUID|randomBytes|randomInt|nanoid|uuidv4)\)?\(/],
];

const causes = new WeakMap<object, HoleCause | null>();

function findCause(type: object): HoleCause | null {
  const source = sourceOf(type);
  const sign = SIGNS.find(([, ...patterns]) => patterns.every((pattern) => pattern.test(source)));
  return sign?.[0] ?? null;
}

/** Why a component must run, if its text tells. `reads` are the contexts that it has read. */
export function causeInSource(
  type: object,
  reads: readonly { key: string | undefined; value: unknown }[] = [],
): HoleCause | undefined {
  const cause = getOrAdd(causes, type, () => findCause(type)) ?? undefined;
  // With a provider above it, it takes nothing from the module.
  const isProvided =
    cause === 'global-i18n' && reads.some(({ key, value }) => key !== undefined && value);
  return isProvided ? undefined : cause;
}
