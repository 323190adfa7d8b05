import type { ProfiledComponent } from '../telemetry/profile';
import { MAX_NOTES, Prospect, type Finding } from './findings';
import { Repeats } from './repeats';

/** `deep` asks more of a component, so it is advised only if it saves this share of its time more. */
const DEEP_WORTH = 0.15;
/** Looking a key up takes about as long as making it. */
const KEY_COST_FACTOR = 2;
/** What recording adds to a miss, in renders of the component. */
const MISS_PENALTY = 1.5;

function quote(text: string): string {
  return /^[\w$.() -]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
}

/** What all sampled renders have shown of one component. Times are sums, weighted by render. */
export class ComponentProfile {
  renderMs = 0;
  private instances = 0;
  private readonly shallow = new Prospect();
  private readonly deep = new Prospect();
  private keyLength = 0;
  /** The least that any render showed. Keys are so quick that one pause would swamp a mean. */
  private keyMsPerCharacter = Infinity;
  private unkeyable: string | undefined;
  private readonly repeats = new Repeats();
  private readonly slots = new Set<string>();

  constructor(private readonly name: string) {}

  add(finding: Finding, weight: number): void {
    this.instances += weight * finding.instances;
    this.renderMs += weight * finding.renderMs;
    this.shallow.addWeighted(finding.shallow, weight);
    this.deep.addWeighted(finding.deep, weight);
    if (finding.keyLength > 0) {
      this.keyLength += (weight * finding.keyLength * finding.instances) / finding.keyed;
      this.keyMsPerCharacter = Math.min(this.keyMsPerCharacter, finding.keyMs / finding.keyLength);
    }
    this.unkeyable = finding.unkeyable ?? this.unkeyable;
    this.repeats.add(finding.uses);
    for (const slot of finding.slots) if (this.slots.size < MAX_NOTES) this.slots.add(slot);
  }

  /** `all` holds the same weighted sums for the sampled renders as a whole. */
  describe(all: { weight: number; renderMs: number }): ProfiledComponent {
    const { name, renderMs, unkeyable } = this;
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
      code: this.code(deep),
    };
  }

  private code(isDeep: boolean): string {
    const identifier = /^[\p{L}_$][\p{L}\d_$]*$/u.test(this.name) ? this.name : 'Component';
    const options = [`name: ${quote(this.name || identifier)}`];
    if (isDeep) options.push('deep: true');
    if (this.slots.size > 0) options.push(`slots: [${[...this.slots].map(quote).join(', ')}]`);
    if (this.unkeyable) options.push('key: (props) => null /* what stands for the props */');
    return `cached(${identifier}, { ${options.join(', ')} })`;
  }
}
