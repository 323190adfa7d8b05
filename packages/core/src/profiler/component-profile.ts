import { nameOf } from '../components/internals/react';
import { keyOfAllProps, keyOfSlots } from '../components/key/props-key';
import type { Classes } from '../keys/classes';
import type { Unkeyable } from '../keys/key-of';
import type { HoleNote } from '../telemetry/meter';
import type { ProfiledComponent } from '../telemetry/profile';
import { isReaderCause } from '../telemetry/reasons';
import { detach } from '../util/strings';
import type { Findings } from './findings';
import { Forecast } from './forecast';
import { loadedTypeOf } from './ownership/ownership';
import { Repeats } from './repeats';
import type { Use } from './span';

/** Once a component's keys have taken this long in one render, the rest are taken to be alike. */
const MAX_KEYING_MS = 5;
const MAX_NAME_LENGTH = 100;
const MAX_NOTES = 10;
/** `deep` asks more of a component, so it is advised only if it saves this share of its time more. */
const DEEP_WORTH = 0.15;
/** Looking a key up takes about as long as making it. */
const KEY_COST_FACTOR = 2;
/** What recording adds to a miss, in renders of the component. */
const MISS_PENALTY = 1.5;

function quote(text: string): string {
  return /^[\w$.() -]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
}

function shorten(name: string): string {
  return detach(name.slice(0, MAX_NAME_LENGTH));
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

/** What a hit would save, and what would stay live. */
class Prospect {
  savedMs = 0;
  readonly live = new Map<string, HoleNote>();

  add(forecast: Forecast, weight: number): void {
    this.savedMs += weight * forecast.savedMs;
    for (const { cause, span, context } of forecast.holes) {
      if (this.live.size >= MAX_NOTES) break;
      const where = shorten(`<${nameOf(span.type)}>`);
      const note = { cause, where, ...(context && { context: shorten(context) }) };
      this.live.set(`${cause} ${where}`, note);
    }
  }
}

/** What all sampled renders have shown of one component. Times are sums, weighted by render. */
export class ComponentProfile {
  renderMs = 0;
  private name: string | undefined;
  private instances = 0;
  private readonly shallow = new Prospect();
  private readonly deep = new Prospect();
  private keyLength = 0;
  /** The least that any render showed. Keys are so quick that one pause would swamp a mean. */
  private keyMsPerCharacter = Infinity;
  private unkeyable: string | undefined;
  private readonly repeats = new Repeats();
  private readonly slots = new Set<string>();

  /** Takes its uses in one render, and keeps none of their props. */
  add(uses: readonly Use[], { sample, msPerWeight }: Findings, weight: number): void {
    const forecasts = new Map<Use, Forecast>();
    for (const use of uses) {
      this.name ??= shorten(nameOf(loadedTypeOf(use.element)));
      const forecast = new Forecast(use, sample, msPerWeight, false);
      const hasReader = forecast.holes.some(({ cause }) => isReaderCause(cause));
      this.instances += weight;
      this.renderMs += weight * forecast.renderMs;
      this.shallow.add(forecast, weight);
      this.deep.add(hasReader ? new Forecast(use, sample, msPerWeight, true) : forecast, weight);
      for (const slot of use.slots) if (this.slots.size < MAX_NOTES) this.slots.add(slot);
      forecasts.set(use, forecast);
    }
    this.addKeys(forecasts, weight, sample.contextKeys.classes);
  }

  private addKeys(forecasts: ReadonlyMap<Use, Forecast>, weight: number, classes: Classes): void {
    const keys: (string | undefined)[] = [];
    let length = 0;
    let ms = 0;
    for (const [use, { contexts }] of forecasts) {
      if (ms >= MAX_KEYING_MS) break;
      const start = performance.now();
      const key = keyOfUse(use, classes);
      ms += performance.now() - start;
      if (typeof key === 'string') length += key.length;
      else this.unkeyable = describeUnkeyable(key);
      keys.push(typeof key === 'string' ? [key, ...contexts].join() : undefined);
    }
    this.repeats.add(keys);
    if (length === 0) return;
    this.keyLength += (weight * length * forecasts.size) / keys.length;
    this.keyMsPerCharacter = Math.min(this.keyMsPerCharacter, ms / length);
  }

  /** `all` holds the same weighted sums for the sampled renders as a whole. */
  describe(all: { weight: number; renderMs: number }): ProfiledComponent {
    const { name = '', renderMs, unkeyable } = this;
    const deep = this.deep.savedMs - Math.max(this.shallow.savedMs, 0) > DEEP_WORTH * renderMs;
    const { savedMs, live } = deep ? this.deep : this.shallow;
    const repeatRate = this.repeats.rate;
    const keyMs = this.keyLength > 0 ? this.keyLength * this.keyMsPerCharacter : 0;
    const lostMs = (1 - repeatRate) * MISS_PENALTY * renderMs + KEY_COST_FACTOR * keyMs;
    // A component that does not pay stops recording by itself, and so loses next to nothing.
    const savingMs = Math.max(0, repeatRate * savedMs - lostMs);
    // A clock that a test has frozen measures no time at all.
    const shareOf = (ms: number): number => (all.renderMs > 0 ? ms / all.renderMs : 0);
    return {
      name: name || '(anonymous)',
      instances: this.instances / all.weight,
      renderMs: renderMs / all.weight,
      share: shareOf(renderMs),
      repeatRate,
      live: [...live.values()].map((note) => ({ ...note })),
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
