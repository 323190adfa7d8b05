import type { HoleNote } from '../../telemetry/meter';
import { detach } from '../../util/strings';
import type { ImageProp, Part, Plan, Shape, SiteVariant, TagPlace } from '../plan/plan';
import { holds, stepsOf, textsOf } from '../plan/steps';
import type { Tokens } from './tokens';
import { storedFrames, type Frame } from './frame';
import { PRELOAD_PROPS } from '../internals/host-rules';
import { openAboveHoles } from './settle';
import { IdFinder } from './id-finder';

/** What either planner makes of a recording. An entry is the one variant of its root. */
export interface Planned {
  variant: SiteVariant;
  /** These three count the sites in it too. The gain is in host elements. */
  gain: number;
  skipped: Frame[];
  notes: HoleNote[];
}

/** Each writer's place, or `null` if an earlier write has made its tag needless. */
export type TagPlaces = ReadonlyMap<Frame, TagPlace | null>;

interface PlannerOptions {
  tokens?: Tokens;
  /** Under `deep`: where style tags go, and a host's markup with those places in it. */
  styles?: { places: TagPlaces; cut(host: Frame): (string | TagPlace)[] | undefined };
  /** The number of its first id, where one hit has several planners' shapes. */
  firstId?: number;
}

/** Turns frames into a plan. */
export class Planner {
  /** Every id of the stored frames, in the order in which the plan numbers them. */
  readonly ids: IdFinder;
  /** False if React dropped a marker's output, or the markers were too few for the holes. */
  isComplete = true;

  constructor(
    private readonly frames: Frame[],
    private readonly options: PlannerOptions,
  ) {
    this.ids = new IdFinder(
      frames.flatMap((frame) => frame.ids ?? []),
      options.firstId,
    );
  }

  plan(frame: Frame): Plan {
    const { label, kind } = frame;
    if (frame.hole || kind === 'empty' || kind === 'text') return null;
    if (!frame.isOpen) return { kind: 'stored', label, shape: this.shape(frame, false) };

    const children = frame.children.map((child) => this.plan(child));
    if (children.every((child) => child === null)) return null;
    if (kind === 'list') return { kind: 'list', items: children };
    return { kind: 'open', label, ids: this.numbersOf(frame), child: children[0] ?? null };
  }

  /** Makes a hole of each caller whose id cannot be replaced. Says whether there was one. */
  refuseAlteredIds(plan: Plan): boolean {
    if (this.ids.ids.length === 0) return false;
    const parts = stepsOf(plan).flatMap(textsOf).flat();
    const found = new Set(parts.filter((part) => typeof part === 'number'));
    const rest = parts.filter((part) => typeof part === 'string').join('\n');
    const altered = this.ids.findAltered(rest);
    const isAltered = (id: string): boolean => !found.has(this.ids.numberOf(id)) || altered.has(id);
    const callers = this.frames.filter((frame) => frame.ids?.some(isAltered));
    for (const caller of callers) caller.stayLive('id');
    return callers.length > 0;
  }

  /** For a frame that has nothing live in it. */
  shape(frame: Frame, isInsideMarkup: boolean): Shape {
    const { styles } = this.options;
    if (styles?.places.has(frame))
      return isInsideMarkup ? null : (styles.places.get(frame) ?? null);
    if (frame.kind === 'text') {
      return isInsideMarkup
        ? null
        : { kind: 'text', parts: this.partsOf(frame.markup ?? '', false) };
    }
    if (frame.kind === 'list') return this.listShape(frame, isInsideMarkup);

    const [only] = frame.children;
    const isHost = frame.kind === 'host';
    if (!only && frame.kind === 'component') this.isComplete = false;
    const child = only ? this.shape(only, isInsideMarkup || isHost) : null;
    if (frame.ids) return { kind: 'ids', ids: this.numbersOf(frame), child };
    if (!isHost) return child;

    const inner = frame.image ? this.imageShape(frame.image) : child;
    if (isInsideMarkup) return inner;
    const markup = frame.captured();
    const pieces = styles ? styles.cut(frame) : [markup ?? ''];
    if (markup === undefined || !pieces) this.isComplete = false;
    const parts = pieces?.flatMap((piece) => this.partsOf(piece, true)) ?? [];
    return { kind: 'markup', parts, inner };
  }

  private listShape(frame: Frame, isInsideMarkup: boolean): Shape {
    const items = frame.children.map((child) => this.shape(child, isInsideMarkup));
    if (holds(items, 'ids')) return items;
    const present = items.flat().filter((item) => item !== null);
    return present.length > 1 ? present : (present[0] ?? null);
  }

  private imageShape(image: Record<string, unknown>): Shape {
    const props: Record<string, ImageProp> = {};
    for (const name of PRELOAD_PROPS) {
      const value = image[name];
      if (typeof value === 'string') props[name] = this.partsOf(value, false);
      else if (typeof value === 'number' || typeof value === 'boolean') props[name] = value;
      // React treats every other value alike: as one that is not a string.
      else if (value != null) props[name] = true;
    }
    return { kind: 'image', props };
  }

  numbersOf(frame: Frame): number[] {
    return (frame.ids ?? []).map((id) => this.ids.numberOf(id));
  }

  /** Text that is not markup goes to React on a hit, so its values must not be escaped. */
  private partsOf(text: string | TagPlace, isMarkup: boolean): Part[] {
    if (typeof text !== 'string') return [text];
    const pieces = this.options.tokens?.split(text, isMarkup) ?? [text];
    const parts = pieces.flatMap((part) =>
      typeof part === 'string' ? this.ids.split(part) : [part],
    );
    const filled = parts.filter((part) => part !== '');
    return filled.map((part) => (typeof part === 'string' ? detach(part) : part));
  }
}

/** `undefined` if the recording is not complete. */
export function planOf(root: Frame, tokens?: Tokens): { plan: Plan; ids: IdFinder } | undefined {
  for (;;) {
    openAboveHoles(root);
    const planner = new Planner(storedFrames(root), { tokens });
    const plan = planner.plan(root);
    if (!planner.isComplete) return undefined;
    if (!planner.refuseAlteredIds(plan)) return { plan, ids: planner.ids };
  }
}
