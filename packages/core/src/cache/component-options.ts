import type { KeyResult, RequestContext } from '../keys/context';
import { parseDuration, type Duration } from '../util/duration';
import { isStringArray, rejectUnknownOptions, setupError } from '../util/errors';
import {
  checkOptionalBoolean,
  checkOptionalFunction,
  checkTagsOption,
} from '../util/option-checks';

export type Props = Record<string, unknown>;

// Declared as methods, so that a function typed for one component's props fits where any are taken.
interface PropsFunctions<P> {
  key(props: P, context: RequestContext): KeyResult;
  tags(props: P, context: RequestContext): readonly string[];
}

export type KeyFunction<P = Props> = PropsFunctions<P>['key'];

export interface ComponentOptions<P = Props> {
  /** Stands for the props. With neither this nor `keyProps`, all props make the key. */
  key?: KeyFunction<P>;
  /** Prop paths, such as `'product.stock'`, that make the key. */
  keyProps?: readonly string[];
  /** Prop paths that are left out of the key and filled into the markup on each hit. */
  templateProps?: readonly string[];
  /** Props that hold elements, such as `'children'`. They are rendered on every request. */
  slots?: readonly string[];
  /** Also cache beneath readers of a store, router, translations or style sheet. Default: the cache's. */
  deep?: boolean;
  /** How long an entry lives. Default: until it is evicted or invalidated. */
  ttl?: Duration;
  /** Names for `invalidate({ tags })`. They also reach the page that holds the component. */
  tags?: readonly string[] | PropsFunctions<P>['tags'];
}

export interface CachedOptions<P = Props> extends ComponentOptions<P> {
  /** Labels metrics and namespaces keys. Required, because bundlers minify function names. */
  name: string;
}

/** Says how to key a React context whose readers would otherwise be rendered on every request. */
export interface ReactContextOption {
  /** The object that `createContext` returned. */
  context: object;
  /** Identifies the context in the shared tier. */
  name: string;
  /** Plain data that stands for all that readers take from the value. Default: the value. */
  select?(value: unknown): unknown;
}

const LIST_OPTIONS = ['keyProps', 'templateProps', 'slots'] as const;
const OPTIONS = ['name', 'key', ...LIST_OPTIONS, 'deep', 'ttl', 'tags'];

/** `where` names the options' owner in messages, such as `'components.Card.'`. */
export function checkComponentOptions(options: ComponentOptions<never>, where: string): void {
  rejectUnknownOptions(options, OPTIONS, where);
  const { key, keyProps, deep, tags, ttl } = options;
  checkOptionalFunction(key, `${where}key`, 'of the props, such as (p) => p.id');
  if (key && keyProps) {
    throw setupError(`${where}keyProps`, 'cannot be used with `key`. Remove one of the two.');
  }
  for (const option of LIST_OPTIONS) {
    const list = options[option];
    if (list !== undefined && (!isStringArray(list) || list.includes(''))) {
      throw setupError(where + option, `must be an array of prop names, such as ['title'].`);
    }
  }
  checkTagsOption(tags, `${where}tags`);
  checkOptionalBoolean(deep, `${where}deep`);
  if (ttl !== undefined) parseDuration(ttl, `${where}ttl`);
}
