// Emotion 11, which MUI uses too. With `compat` its CSS is extracted, and otherwise written inline.
import { isDeepStrictEqual } from 'node:util';
import { getOrAdd } from '../../../util/maps';
import { isElement, sourceOf, type Element } from '../../internals/react';
import type { ContextDriver, AnyObject, Log, StyleTag } from '../../internals/context-driver';
import { hasMethods, isObject } from '../../../util/guards';
import { UNKNOWN, view } from '../../internals/view';

interface Serialized {
  name: string;
  styles: string;
  next?: Serialized;
}

interface Cache extends AnyObject {
  key: string;
  compat?: true;
  sheet: { nonce?: string };
  inserted: AnyObject;
  registered: Record<string, string | undefined>;
  insert(selector: string, style: Serialized, sheet: unknown, keeps: boolean): string | undefined;
}

/** Styles are kept uncompiled, so that each request's cache applies its own plug-ins and layers. */
interface Op {
  /** The style, and then the keyframes that it uses. */
  chain: [Serialized, ...Serialized[]];
  /** Absent for `<Global>`. */
  className?: string;
  registers?: boolean;
}

function tagOf(cache: Cache, names: string, css: string): StyleTag {
  return { attributes: { 'data-emotion': cache.key + names, nonce: cache.sheet.nonce }, css };
}

function globalTag(cache: Cache, name: string, css = ''): StyleTag | undefined {
  return cache.compat === true ? undefined : tagOf(cache, `-global ${name}`, css);
}

/** What `Insertion` and `Global` do. `insert` gets copies, because MUI's layers change them. */
function apply(cache: Cache, { chain, className, registers }: Op): StyleTag | undefined {
  const first = chain[0];
  if (className === undefined) {
    const css = cache.insert('', { ...first }, cache.sheet, cache.compat === true);
    return globalTag(cache, first.name, css);
  }
  if (registers && cache.registered[className] === undefined) {
    cache.registered[className] = first.styles;
  }
  if (cache.inserted[first.name] !== undefined) return undefined;
  let [names, css] = ['', ''];
  for (const style of chain) {
    names += ` ${style.name}`;
    css +=
      cache.insert(style === first ? `.${className}` : '', { ...style }, cache.sheet, true) ?? '';
  }
  return css ? tagOf(cache, names, css) : undefined;
}

function opOfInsertion(cache: Cache, props: AnyObject): Op {
  const { name, styles, next } = props.serialized as Serialized;
  const chain: Op['chain'] = [{ name, styles }];
  for (let each = next; each; each = each.next)
    chain.push({ name: each.name, styles: each.styles });
  const registers = props.isStringTag === false || cache.compat !== undefined;
  return { chain, className: `${cache.key}-${name}`, registers };
}

function isTag(output: unknown, tag: StyleTag | undefined): boolean {
  if (!tag) return output === null;
  const props = { ...tag.attributes, dangerouslySetInnerHTML: { __html: tag.css } };
  return isElement(output) && output.type === 'style' && isDeepStrictEqual(output.props, props);
}

function scratchCache(isCompat: boolean, isInserted: boolean): Cache {
  const calls: unknown[] = [];
  return {
    key: 'k',
    compat: isCompat || undefined,
    sheet: { nonce: 'n' },
    inserted: isInserted ? { a: true } : {},
    registered: {},
    calls,
    insert(selector, { name, styles }, _sheet, keeps) {
      calls.push([selector, name, styles, keeps]);
      return isCompat ? undefined : `{${name}}`;
    },
  };
}

type Insertion = (props: AnyObject) => unknown;

/** Whether the library's `Insertion` does what `apply` does, in every state that either asks for. */
function actsAsApply(insertion: Insertion): boolean {
  const serialized = { name: 'a', styles: 'A', next: { name: 'b', styles: 'B' } };
  const agrees = (isCompat: boolean, isInserted: boolean, isStringTag: boolean): boolean => {
    const [theirs, ours] = [scratchCache(isCompat, isInserted), scratchCache(isCompat, isInserted)];
    const output = insertion({ cache: theirs, serialized, isStringTag });
    const tag = apply(ours, opOfInsertion(ours, { serialized, isStringTag }));
    return isTag(output, tag) && JSON.stringify(theirs) === JSON.stringify(ours);
  };
  const both = [false, true];
  try {
    if (!sourceOf(insertion).includes('isStringTag')) return false;
    return both.every((a) => both.every((b) => both.every((c) => agrees(a, b, c))));
  } catch {
    return false;
  }
}

const verdicts = new WeakMap<object, boolean>();

function isInsertion({ type, props }: Element): boolean {
  if (typeof type !== 'function' || !props.serialized) return false;
  return getOrAdd(verdicts, type, () => actsAsApply(type as Insertion));
}

function standIn(cache: Cache, log: Log): object {
  let writer: Element | undefined;

  /** An `Insertion` is logged whole when it first touches the cache, and is then left alone. */
  function isInserting(): boolean {
    const { element } = log;
    if (!element || element.props.cache !== shown || !isInsertion(element)) return false;
    if (element === writer) return true;
    writer = element;
    const op = opOfInsertion(cache, element.props);
    const provides = op.registers ? op.className : undefined;
    log.write({ op, isIdempotent: true, provides, hasTag: cache.compat === undefined });
    return true;
  }

  const registered = view(cache.registered, log, (name, found) => {
    // Every string in a style is looked up, but only class names are ever found.
    const isStyle = typeof found === 'string';
    if (isStyle || name.startsWith(`${cache.key}-`)) log.need(name, isStyle ? found : null);
    return found;
  });

  const insertGlobal: Cache['insert'] = (selector, style, sheet, keeps) => {
    const op: Op = { chain: [{ name: style.name, styles: style.styles }] };
    const css = log.isTrial ? '' : cache.insert(selector, style, sheet, keeps);
    if (selector !== '' || keeps !== (cache.compat === true)) log.refuse();
    writer = log.element;
    log.write({ op, isIdempotent: false, hasTag: cache.compat !== true });
    log.expect((output) => isTag(output, globalTag(cache, style.name, css)));
    return css;
  };

  const shown = view(cache, log, (field, held) => {
    if (isInserting()) return log.isTrial ? scratchCache(true, true)[field] : held;
    if (field === 'key' || field === 'compat') return held;
    if (field === 'registered') return registered;
    const { element } = log;
    if (!element?.props.styles || (field !== 'insert' && field !== 'sheet')) return UNKNOWN;
    log.expect(() => writer === element);
    return field === 'insert' ? insertGlobal : held;
  });
  return shown;
}

export const emotion: ContextDriver = {
  matches: (_context, value) =>
    typeof value.key === 'string' &&
    hasMethods(value, 'insert') &&
    [value.inserted, value.registered, value.sheet].every(isObject),
  key: ({ key, compat }) => JSON.stringify([key, compat]),
  standIn: (cache, log) => standIn(cache as Cache, log),
  apply: (cache, op) => apply(cache as Cache, op as Op),
  lookUp: (cache, name) => (cache as Cache).registered[name] ?? null,
  themeRead({ type, props }) {
    const isStyled = (type as unknown as AnyObject).__emotion_real === type && props.theme == null;
    return isStyled || '__EMOTION_TYPE_PLEASE_DO_NOT_USE__' in props ? 1 : undefined;
  },
};
