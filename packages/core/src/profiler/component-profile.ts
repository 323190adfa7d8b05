import { nameOf } from '../components/internals/react';
import { keyOfAllProps, keyOfSlots } from '../components/key/props-key';
import type { Classes } from '../keys/classes';
import type { Unkeyable } from '../keys/key-of';
import type { ProfiledComponent } from '../telemetry/profile';
import { isReaderCause } from '../telemetry/reasons';
import { deepOutcome } from './deep-outcome';
import type { Findings } from './findings';
import { Forecast, plainOutcome } from './forecast';
import { loadedTypeOf } from './ownership/ownership';
import { MAX_NOTES, Prospect, shorten, type Trial } from './prospect';
import type { Use } from './span';
import type { Variants } from './variants';

/** Once a component's keys have taken this long in one render, its other uses are taken to be alike. */
const MAX_KEYING_MS = 5;
/** `deep` asks more of a component, so it is advised only if it saves this share of its time more. */
const DEEP_WORTH = 0.15;
/** A hit also searches the props for aliases, joins the key's pieces, and looks it up. */
const KEY_COST_FACTOR = 3;

function quote(text: string): string {
  return /^[\w$.() -]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
}

function keyOfUse({ element: { props }, slots }: Use, classes: Classes): string | Unkeyable {
  const shapes = keyOfSlots(props, slots, classes);
  if (typeof shapes !== 'string') return shapes;
  const rest = keyOfAllProps(props, slots, classes);
  return typeof rest === 'string' ? shapes + rest : rest;
}

/** Deeper steps of the path may be the app's data, such as the keys of a map of users. */
function describeUnkeyable({ path, problem }: Unkeyable): string {
  const subject = path.length > 1 ? `something in ${path[0]}` : path[0];
  return shorten(`${subject} ${problem}`);
}

/** What all sampled renders have shown of one component. Times are sums, weighted by render. */
export class ComponentProfile {
  renderMs = 0;
  private name: string | undefined;
  private instances = 0;
  private readonly plain = new Prospect();
  private readonly deep = new Prospect();
  private keyLength = 0;
  /** The least that any render showed. Keys are so quick that one pause would swamp a mean. */
  private keyMsPerCharacter = Infinity;
  private unkeyable: string | undefined;
  private readonly slots = new Set<string>();

  constructor(private readonly variants: Variants) {}

  /** Takes its uses in one render, and keeps none of their props. */
  add(uses: readonly Use[], findings: Findings, weight: number): void {
    const keys = this.keysOf(uses, weight, findings.sample.contextKeys.classes);
    const plain: Trial[] = [];
    const deep: Trial[] = [];
    for (const [index, use] of uses.entries()) {
      this.name ??= shorten(nameOf(loadedTypeOf(use.element)));
      const forecast = new Forecast(use, findings);
      const renderMs = forecast.timeOf(use);
      this.instances += weight;
      this.renderMs += weight * renderMs;
      for (const slot of use.slots) if (this.slots.size < MAX_NOTES) this.slots.add(slot);
      if (index >= keys.length) continue;

      const trial = { key: keys[index], renderMs, outcome: plainOutcome(forecast) };
      plain.push(trial);
      deep.push(this.withDeep(trial, use, findings));
    }
    this.plain.add(plain, weight);
    this.deep.add(deep, weight);
  }

  private withDeep(trial: Trial, use: Use, findings: Findings): Trial {
    const mayHelp = trial.outcome.live.some(({ cause }) => isReaderCause(cause) || cause === 'id');
    if (!mayHelp) return trial;
    const forecast = new Forecast(use, findings, true);
    return { ...trial, outcome: deepOutcome(forecast, this.variants, trial.key ?? '') };
  }

  /** The keys of as many of the uses as there is time for. */
  private keysOf(uses: readonly Use[], weight: number, classes: Classes): Trial['key'][] {
    const keys: Trial['key'][] = [];
    let length = 0;
    let ms = 0;
    for (const use of uses) {
      if (ms >= MAX_KEYING_MS) break;
      const start = performance.now();
      const key = keyOfUse(use, classes);
      ms += performance.now() - start;
      if (typeof key === 'string') length += key.length;
      else this.unkeyable = describeUnkeyable(key);
      keys.push(typeof key === 'string' ? key : undefined);
    }
    if (length === 0) return keys;
    this.keyLength += (weight * length * uses.length) / keys.length;
    this.keyMsPerCharacter = Math.min(this.keyMsPerCharacter, ms / length);
    return keys;
  }

  private prefersDeep(): boolean {
    const { plain, deep, renderMs } = this;
    const gainMs = deep.savingOf(renderMs) - Math.max(plain.savingOf(renderMs), 0);
    // Props without a key never repeat, but the key that the app is told to write may.
    const keyedGainMs = deep.hitsSaveOf(renderMs) - Math.max(plain.hitsSaveOf(renderMs), 0);
    return (this.unkeyable ? keyedGainMs : gainMs) > DEEP_WORTH * renderMs;
  }

  /** `all` holds the same weighted sums for the sampled renders as a whole. */
  describe(all: { weight: number; renderMs: number }): ProfiledComponent {
    const { name = '', renderMs, unkeyable } = this;
    const deep = this.prefersDeep();
    const prospect = deep ? this.deep : this.plain;
    const keyMs = this.keyLength > 0 ? this.keyLength * this.keyMsPerCharacter : 0;
    // A component that does not pay stops recording by itself, and so loses next to nothing.
    const savingMs = Math.max(0, prospect.savingOf(renderMs) - KEY_COST_FACTOR * keyMs);
    // A clock that a test has frozen measures no time at all.
    const shareOf = (ms: number): number => (all.renderMs > 0 ? ms / all.renderMs : 0);
    return {
      name: name || '(anonymous)',
      instances: this.instances / all.weight,
      renderMs: renderMs / all.weight,
      share: shareOf(renderMs),
      repeatRate: prospect.repeats.rate,
      live: [...prospect.live.values()].map((note) => ({ ...note })),
      ...(unkeyable !== undefined && { unkeyable }),
      ...(deep && { deep }),
      savingMs: savingMs / all.weight,
      savingShare: shareOf(savingMs),
      code: this.code(name, deep),
    };
  }

  private code(name: string, isDeep: boolean): string {
    const identifier = /^[\p{L}_$][\p{L}\d_$]*$/u.test(name) ? name : 'Component';
    const options = [`name: ${quote(name || identifier)}`];
    if (isDeep) options.push('deep: true');
    if (this.slots.size > 0) options.push(`slots: [${[...this.slots].map(quote).join(', ')}]`);
    if (this.unkeyable) options.push('key: (props) => null /* what stands for the props */');
    return `cached(${identifier}, { ${options.join(', ')} })`;
  }
}
