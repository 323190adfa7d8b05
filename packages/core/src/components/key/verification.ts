import type { ComponentEntry } from '../plan/entry';

/** The first render with an early verification, and by how much that number grows for each next one. */
const PACE = { first: 2, growth: 1.4 };
/** What needs `deep` has been through probation, and costs more to record. */
const DEEP_PACE = { first: 16, growth: 4 };
/** Its multiples spread evenly over a list, whatever the list's length. */
const GOLDEN_RATIO = 0.618;

/**
 * Picks the hits of one component that are rendered for real and compared. What a component takes
 * from a module variable differs between requests, and mostly shows soon. So one hit is verified in
 * the 2nd, 3rd, 4th, 5th, 7th, 9th, 12th and so on of the renders that have any, and one in `period`
 * throughout.
 */
export class VerificationSchedule {
  private hitsSinceVerified = 0;
  private render = 0;
  private renders = 0;
  private hitsInRender = 0;
  /** The render with the latest early verification. */
  private lastEarly = 0;
  /** How many hits of this render pass before one is verified early. */
  private earlyAfter = Infinity;

  constructor(private readonly period: number) {}

  get isOn(): boolean {
    return this.period < Infinity;
  }

  /** Counts a hit. `render` is a number that differs for each render. */
  isDue(entry: ComponentEntry, render: number, needsDeep: boolean): boolean {
    if (render !== this.render) this.beginRender(render, needsDeep ? DEEP_PACE : PACE);
    this.hitsInRender += 1;
    this.hitsSinceVerified += 1;
    // What has just been recorded is first of some use.
    const hasServed = entry.firstHitIn !== 0 && entry.firstHitIn !== render;
    const isEarly = this.hitsInRender > this.earlyAfter && hasServed;
    return isEarly || this.hitsSinceVerified >= this.period;
  }

  noteVerified(): void {
    this.hitsSinceVerified = 0;
    if (this.earlyAfter === Infinity) return;
    this.earlyAfter = Infinity;
    this.lastEarly = this.renders;
  }

  private beginRender(render: number, { first, growth }: typeof PACE): void {
    this.render = render;
    this.renders += 1;
    const isTurn =
      this.isOn && this.renders >= Math.max(first, Math.floor(this.lastEarly * growth));
    const share = (this.renders * GOLDEN_RATIO) % 1;
    this.earlyAfter = isTurn ? Math.floor(share * this.hitsInRender) : Infinity;
    this.hitsInRender = 0;
  }
}
