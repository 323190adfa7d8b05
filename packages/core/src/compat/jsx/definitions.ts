// The older libraries took any props. The engine wants to be told which hold elements or values.
import { types } from 'node:util';
import type { ElementType } from 'react';
import { define, type Definition } from '../../components/internals/definition';
import { parsePath, valueAt, type PropPath } from '../../components/key/prop-path';
import { isElement } from '../../components/internals/react';
import type { ComponentOptions, Props } from '../../cache/component-options';
import { getOrAdd } from '../../util/maps';
import { isBare } from '../../util/views';

/** Past these, a template value that is an object or array joins the key whole. */
const MOST_SHAPES = 64;
const MOST_LEAVES = 256;
const DEEPEST = 8;

/** Past this no prop is a slot, so a use with elements in its props just renders. */
const MOST_DEFINITIONS = 2 * MOST_SHAPES;

const PATH_STEP = /^[^.[\]]+$/;

function holdsElement(value: unknown, depth: number): boolean {
  if (!Array.isArray(value)) return isElement(value);
  return depth < DEEPEST && value.some((item) => holdsElement(item, depth + 1));
}

function slotsOf(props: Props): string[] {
  const slots: string[] = [];
  for (const name in props) {
    const value = props[name];
    // Other lists can be long, and hold data unless they begin with an element.
    const sample: unknown = name !== 'children' && Array.isArray(value) ? value[0] : value;
    if (holdsElement(sample, 0)) slots.push(name);
  }
  return slots;
}

/** The fields of a plain object or array, if paths can name them all. */
function fieldsOf(value: unknown): string[] {
  // A proxy may be an outer template's token, which must not be looked into.
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return [];
  const isPlain = Array.isArray(value) || isBare(value);
  const fields = isPlain && !isElement(value) ? Object.keys(value) : [];
  return fields.every((field) => PATH_STEP.test(field)) ? fields : [];
}

/** A path to an object or array stands for each value in it. */
function addLeaves(leaves: string[], path: string, value: unknown, depth: number): void {
  const fields = depth < DEEPEST ? fieldsOf(value) : [];
  if (fields.length === 0 || leaves.length + fields.length > MOST_LEAVES) {
    leaves.push(path);
    return;
  }
  for (const field of fields) {
    addLeaves(leaves, `${path}.${field}`, (value as Props)[field], depth + 1);
  }
}

function isWithin(path: string, parents: readonly string[]): boolean {
  const steps = parsePath(path);
  return parents.some((parent) => parsePath(parent).every((step, at) => step === steps[at]));
}

/** What follows from one entry of `components`. */
interface Variants {
  paths: string[];
  steps: PropPath[];
  byShape: Map<string, Definition>;
}

/** One component's definitions: one for each shape of props that it has been given. */
export class Definitions {
  private readonly byOptions = new WeakMap<ComponentOptions, Variants>();

  constructor(
    private readonly component: ElementType,
    private readonly templatized: readonly string[],
    private readonly site: string,
  ) {}

  find(name: string, options: ComponentOptions, props: Props): Definition {
    const { paths, steps, byShape } = this.variantsOf(options);
    let slots = slotsOf(props);
    let leaves: string[] = [];
    paths.forEach((path, at) => addLeaves(leaves, path, valueAt(props, steps[at] ?? []), 0));

    let shape = `${name}\0${slots.join('\n')}\0${leaves.join('\n')}`;
    if (byShape.size >= MOST_SHAPES && !byShape.has(shape)) {
      leaves = paths;
      shape = `${name}\0${slots.join('\n')}`;
    }
    if (byShape.size >= MOST_DEFINITIONS && !byShape.has(shape)) {
      slots = [];
      shape = `${name}\0`;
    }
    return getOrAdd(byShape, shape, () => this.define(name, options, slots, leaves));
  }

  private variantsOf(options: ComponentOptions): Variants {
    return getOrAdd(this.byOptions, options, () => {
      const paths = [...new Set([...(options.templateProps ?? []), ...this.templatized])];
      return { paths, steps: paths.map(parsePath), byShape: new Map() };
    });
  }

  private define(
    name: string,
    options: ComponentOptions,
    slots: string[],
    leaves: string[],
  ): Definition {
    const keyProps = options.keyProps?.filter((path) => !slots.includes(path));
    // The markup depends on what `cacheAttrs` names, so that is never filled in.
    const keyed = [...slots, ...(keyProps ?? [])];
    const templateProps = leaves.filter((path) => !isWithin(path, keyed));
    const definition = define(this.component, { ...options, name, slots, keyProps, templateProps });
    // Components from one factory have one name and source. A process may have met only one of them.
    return { ...definition, source: definition.source + this.site, madeFrom: options };
  }
}
