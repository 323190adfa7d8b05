import type { HoleNote } from '../../../telemetry/meter';
import { getOrAdd } from '../../../util/maps';
import type { ContextUse } from '../../internals/context-driver';
import { nameOfContext } from '../drivers/libraries';
import type { Read } from '../../plan/site';
import { fieldsRead, type ContextRead, type Frame } from '../../record/frame';
import type { Recording } from '../../record/recording';

/** Whether the value comes from above `top`, so that a key has to stand for it. */
export function isFromOutside({ provider }: ContextRead, top: Frame): boolean {
  return provider === undefined || provider.depth < top.depth;
}

/** Says which frames of a finished recording must run. That depends on how much is skipped. */
export class Liveness {
  private readonly keys = new Map<ContextRead, Map<ContextUse, string | undefined>>();
  private readonly unkeyed = new Map<Frame, [ContextRead, HoleNote][]>();

  constructor(private readonly recording: Recording) {
    // A context may have been found to be a theme only after it was read.
    for (const read of recording.allReads) {
      if (read.key === undefined) read.driver ??= recording.driverFor(read.context, read.value);
    }
  }

  /** `undefined` if the value has no key. */
  keyed(read: ContextRead, fields: Iterable<string> = []): Read | undefined {
    const { contextKeys } = this.recording.options;
    const use = contextKeys.useOf(read.context, read.driver, fields);
    const known = getOrAdd(this.keys, read, () => new Map());
    if (!known.has(use))
      known.set(use, read.driver ? contextKeys.keyOfValue(use, read.value) : read.key);
    const key = known.get(use);
    return key === undefined ? undefined : { use, key };
  }

  /** Why the frame itself must run, if all from `top` down is to be skipped. */
  whyLive(frame: Frame, top: Frame): HoleNote | undefined {
    const unkeyed = frame.reads && getOrAdd(this.unkeyed, frame, () => this.unkeyedReadsOf(frame));
    const outside = unkeyed?.find(([read]) => isFromOutside(read, top));
    return frame.hole ?? outside?.[1] ?? frame.reader;
  }

  private unkeyedReadsOf(frame: Frame): [ContextRead, HoleNote][] {
    const found: [ContextRead, HoleNote][] = [];
    for (const [read, fields] of fieldsRead([frame])) {
      const cause =
        this.recording.whyUnkeyed(read) ?? (this.keyed(read, fields) ? undefined : 'context');
      if (!cause) continue;
      found.push([
        read,
        { cause, where: frame.label, context: nameOfContext(read.context, read.value) },
      ]);
    }
    return found;
  }
}
