import type { HoleNote } from '../telemetry/meter';
import type { ProfiledComponent } from '../telemetry/profile';
import { KEY_COST_FACTOR, MISS_PENALTY } from './costs';
import { MAX_NOTES, type Finding } from './findings';
import { Repeats } from './repeats';

function quote(text: string): string {
  return /^[\w$.() -]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
}

/** What all sampled renders have shown of one component. Times are sums, weighted by render. */
export class ComponentProfile {
  renderMs = 0;
  private instances = 0;
  private savedMs = 0;
  private keyLength = 0;
  /** The least that any render showed. Keys are so quick that one pause would swamp a mean. */
  private keyMsPerCharacter = Infinity;
  private unkeyable: string | undefined;
  private readonly repeats = new Repeats();
  private readonly live = new Map<string, HoleNote>();
  private readonly slots = new Set<string>();

  constructor(private readonly name: string) {}

  add(finding: Finding, weight: number): void {
    this.instances += weight * finding.instances;
    this.renderMs += weight * finding.renderMs;
    this.savedMs += weight * finding.savedMs;
    if (finding.keyLength > 0) {
      this.keyLength += (weight * finding.keyLength * finding.instances) / finding.keyed;
      this.keyMsPerCharacter = Math.min(this.keyMsPerCharacter, finding.keyMs / finding.keyLength);
    }
    this.unkeyable = finding.unkeyable ?? this.unkeyable;
    this.repeats.add(finding.uses);
    for (const [id, note] of finding.live) if (this.live.size < MAX_NOTES) this.live.set(id, note);
    for (const slot of finding.slots) if (this.slots.size < MAX_NOTES) this.slots.add(slot);
  }

  /** `all` holds the same weighted sums for the sampled renders as a whole. */
  describe(all: { weight: number; renderMs: number }): ProfiledComponent {
    const { name, renderMs, unkeyable } = this;
    const repeatRate = this.repeats.rate;
    const keyMs = this.keyLength > 0 ? this.keyLength * this.keyMsPerCharacter : 0;
    const lostMs = (1 - repeatRate) * MISS_PENALTY * renderMs + KEY_COST_FACTOR * keyMs;
    // A component that does not pay stops recording by itself, and so loses next to nothing.
    const savingMs = Math.max(0, repeatRate * this.savedMs - lostMs);
    // A clock that a test has frozen measures no time at all.
    const shareOf = (ms: number): number => (all.renderMs > 0 ? ms / all.renderMs : 0);
    return {
      name: name || '(anonymous)',
      instances: this.instances / all.weight,
      renderMs: renderMs / all.weight,
      share: shareOf(renderMs),
      repeatRate,
      live: [...this.live.values()].map((note) => ({ ...note })),
      ...(unkeyable !== undefined && { unkeyable }),
      savingMs: savingMs / all.weight,
      savingShare: shareOf(savingMs),
      code: this.code(),
    };
  }

  private code(): string {
    const identifier = /^[\p{L}_$][\p{L}\d_$]*$/u.test(this.name) ? this.name : 'Component';
    const options = [`name: ${quote(this.name || identifier)}`];
    if (this.slots.size > 0) options.push(`slots: [${[...this.slots].map(quote).join(', ')}]`);
    if (this.unkeyable) options.push('key: (props) => null /* what stands for the props */');
    return `cached(${identifier}, { ${options.join(', ')} })`;
  }
}
