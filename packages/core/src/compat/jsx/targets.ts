// The wrappers that stand in for components which the app never passed to `cached()`.
import { useContext, version, type ElementType } from 'react';
import type { Engine } from '../../cache/engine';
import { plainElement } from '../../components/definition';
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
  readonly wrapper: object;
  private readonly definitions: Definitions;

  /** `mark` is absent for a component that is cached only because `components` names it. */
  constructor(
    readonly component: ElementType,
    private readonly mark?: { templatized: readonly string[]; site: string },
  ) {
    this.definitions = new Definitions(component, mark?.templatized ?? [], mark?.site ?? '');
    this.wrapper = wrap(component as object, nameOf(component), (given, ref) => {
      const renderer = useContext(Switch);
      const { name } = this;
      if (!renderer) noteOtherRenderer(name);
      const options = renderer && this.optionsUnder(renderer, name);
      if (!options) return plainElement(component, given, ref);
      const props = withDefaults(component, given);
      return renderer.show(this.definitions.find(name, options, props), props, ref);
    });
  }

  get name(): string {
    return configuredNameOf(this.component) ?? (nameOf(this.component) || 'Anonymous');
  }

  /** `undefined` if it is not to be cached in this render. */
  private optionsUnder(renderer: Renderer, name: string): ComponentOptions | undefined {
    const configured = optimization.engine?.settings.components.get(name);
    if (configured && optimization.engine?.enabled) return configured;
    const { engine } = renderer as { engine?: Engine };
    return this.mark || engine?.settings.components.has(name) ? NO_OPTIONS : undefined;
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

/** The component's `displayName` or name, if some cache's `components` has it. */
export function configuredNameOf(type: unknown): string | undefined {
  if (configuredNames.size === 0) return undefined;
  const shown = nameOf(type);
  if (configuredNames.has(shown)) return shown;
  return typeof type === 'function' && configuredNames.has(type.name) ? type.name : undefined;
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
