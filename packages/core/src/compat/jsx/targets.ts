// The wrappers that stand in for components which the app never passed to `cached()`.
import { useContext, version, type ElementType } from 'react';
import type { Engine } from '../../cache/engine';
import { plainElement, type Definition } from '../../components/definition';
import { kindOf, nameOf } from '../../components/react-internals';
import { Switch, type Renderer } from '../../components/switch';
import type { ComponentOptions, Props } from '../../model/component-options';
import { configuredNames } from '../../model/configured-names';
import { processWide } from '../../model/process-wide';
import { wrap, wrappers } from '../../react/wrap';
import { optimization } from '../optimization/current';
import { Definitions } from './definitions';
import { noteOtherRenderer } from './unreached';

const COMPONENT_KINDS = new Set(['function', 'class', 'forwardRef', 'memo', 'lazy']);
const NO_OPTIONS: ComponentOptions = {};
const NAMED = 'named';
/** Past this many `templatized` lists for one component, a new one is keyed on all its props. */
const MOST_LISTS = 64;

/** A component, in one way of caching it. */
export class Target {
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
      const renderer = useContext(Switch);
      if (!renderer) noteOtherRenderer(this.name);
      const props = withDefaults(component, given);
      const definition = renderer && this.definitionUnder(renderer, props);
      if (!definition) return plainElement(component, given, ref);
      return renderer.show(definition, props, ref);
    });
  }

  /** `undefined` if it is not to be cached in this render. */
  private definitionUnder(renderer: Renderer, props: Props): Definition | undefined {
    const optimized = optimization.engine?.enabled ? optimization.engine : undefined;
    const { engine } = renderer as { engine?: Engine };
    for (const name of this.names) {
      const options = optimized?.settings.components.get(name);
      if (options || engine?.settings.components.has(name)) {
        return this.definitions.find(name, options ?? NO_OPTIONS, props);
      }
    }
    return this.mark && this.definitions.find(this.name, NO_OPTIONS, props);
  }
}

/** React 19 fills in a class's `defaultProps` only when it renders, which is after the key is made. */
function withDefaults(component: ElementType, props: Props): Props {
  const { defaultProps } = component as { defaultProps?: Props };
  if (!defaultProps || kindOf(component) !== 'class') return props;
  const filled = { ...props };
  for (const name of Object.keys(defaultProps)) {
    if (filled[name] === undefined) filled[name] = defaultProps[name];
  }
  return filled;
}

const targets = processWide(`targets@${version}`, () => new WeakMap<object, Map<string, Target>>());

function targetsOf(component: ElementType): Map<string, Target> {
  let known = targets.get(component as object);
  if (!known) targets.set(component as object, (known = new Map<string, Target>()));
  return known;
}

/** What `cached()` or `live()` made has its own say. */
export function isCacheable(type: unknown): type is ElementType {
  return COMPONENT_KINDS.has(kindOf(type)) && !wrappers.has(type as object);
}

/** Whether some cache's `components` has the component's `displayName` or name. */
export function isNamed(type: unknown): boolean {
  if (configuredNames.size === 0) return false;
  if (configuredNames.has(nameOf(type))) return true;
  return typeof type === 'function' && configuredNames.has(type.name);
}

export function namedTarget(component: ElementType): Target {
  const known = targetsOf(component);
  let target = known.get(NAMED);
  if (!target) known.set(NAMED, (target = new Target(component)));
  return target;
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
): Target {
  const known = targetsOf(component);
  const list = `[${templatized.join('\n')}`;
  let target = known.get(list);
  if (target) return target;
  if (known.size >= MOST_LISTS && templatized.length > 0)
    return markedTarget(component, [], factory);
  target = new Target(component, { templatized: [...templatized], site: siteOf(factory) });
  known.set(list, target);
  return target;
}
