// The wrappers that stand in for components which the app never passed to `cached()`.
import { version, type ElementType } from 'react';
import type { Engine } from '../../cache/engine';
import { plainElement, type Definition } from '../../components/internals/definition';
import { typeKindOf, nameOf, withDefaults } from '../../components/internals/react';
import { useRenderer } from '../../components/internals/renderer-context';
import type { ComponentOptions, Props } from '../../cache/component-options';
import { compatHook } from '../../cache/compat-hook';
import { processWide } from '../../util/process-wide';
import { wrap, wrappers } from '../../react/wrap';
import { renderUncached } from '../../components/decide';
import { currentScope } from '../../request/scope';
import { Definitions } from './definitions';
import { noteOtherRenderer } from './unreached';
import { getOrAdd } from '../../util/maps';

const COMPONENT_KINDS = new Set(['function', 'class', 'forwardRef', 'memo', 'lazy']);
const NO_OPTIONS: ComponentOptions = {};
const NAMED = 'named';
/** Past this many `templatized` lists for one component, a new one is keyed on all its props. */
const MOST_LISTS = 64;

/** A component, in one way of caching it. */
export class CacheTarget {
  readonly name: string;
  readonly wrapper: object;
  /** Each name that `components` may know it by. */
  private readonly names: string[];
  private readonly definitions: Definitions;

  /** `mark` is absent for a component that is cached only because `components` names it. */
  constructor(
    readonly component: ElementType,
    private readonly mark?: { templatized: readonly string[]; site: string },
  ) {
    this.name = nameOf(component) || 'Anonymous';
    this.names = typeof component === 'function' ? [this.name, component.name] : [this.name];
    this.definitions = new Definitions(component, mark?.templatized ?? [], mark?.site ?? '');
    this.wrapper = wrap(component as object, nameOf(component), (given, ref) => {
      const renderer = useRenderer();
      if (!renderer) noteOtherRenderer(this.name);
      // React 19 fills in a class's `defaultProps` only when it renders, after the key is made.
      const props = typeKindOf(component) === 'class' ? withDefaults(component, given) : given;
      const engine = renderer ? renderer.engine : currentScope()?.engine;
      const definition = (renderer ?? engine) && this.definitionUnder(engine, props);
      if (!definition) return plainElement(component, given, ref);
      if (!renderer) return renderUncached(definition, props, ref);
      return renderer.decide(definition, props, ref);
    });
  }

  /** `undefined` if it is not to be cached in this render. */
  private definitionUnder(engine: Engine | undefined, props: Props): Definition | undefined {
    // The `components` of the latest `componentOptimization()` hold under any cache.
    const optimized = compatHook.defaultEngine?.enabled ? compatHook.defaultEngine : undefined;
    for (const name of this.names) {
      const options = optimized?.settings.components.get(name);
      if (options || engine?.settings.components.has(name)) {
        return this.definitions.find(name, options ?? NO_OPTIONS, props);
      }
    }
    return this.mark && this.definitions.find(this.name, NO_OPTIONS, props);
  }
}

const targets = processWide(
  `targets@${version}`,
  () => new WeakMap<object, Map<string, CacheTarget>>(),
);

function targetsOf(component: ElementType): Map<string, CacheTarget> {
  return getOrAdd(targets, component as object, () => new Map());
}

/** What `cached()` or `live()` made has its own say. */
export function isCacheable(type: unknown): type is ElementType {
  return COMPONENT_KINDS.has(typeKindOf(type)) && !wrappers.has(type as object);
}

/** Whether some cache's `components` has the component's `displayName` or name. */
export function isNamed(type: unknown): boolean {
  if (compatHook.configuredNames.size === 0) return false;
  if (compatHook.configuredNames.has(nameOf(type))) return true;
  return typeof type === 'function' && compatHook.configuredNames.has(type.name);
}

export function namedTarget(component: ElementType): CacheTarget {
  return getOrAdd(targetsOf(component), NAMED, () => new CacheTarget(component));
}

/** The file, line and column from which `factory` was called, wherever the app is installed. */
function siteOf(factory: object): string {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, factory as () => void);
  return /[^/\\(\s]*:\d+:\d+/.exec(String(holder.stack))?.[0] ?? '';
}

export function markedTarget(
  component: ElementType,
  templatized: readonly string[],
  factory: object,
): CacheTarget {
  const known = targetsOf(component);
  const list = `[${templatized.join('\n')}`;
  const isOneTooMany = known.size >= MOST_LISTS && templatized.length > 0 && !known.has(list);
  if (isOneTooMany) return markedTarget(component, [], factory);
  const create = (): CacheTarget =>
    new CacheTarget(component, { templatized: [...templatized], site: siteOf(factory) });
  return getOrAdd(known, list, create);
}
