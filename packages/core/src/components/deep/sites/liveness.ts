import type { HoleNote } from '../../../telemetry/meter';
import { getOrAdd } from '../../../util/maps';
import { nameOfContext } from '../drivers/libraries';
import { fieldsRead, type ContextRead, type Frame } from '../../record/frame';
import type { Recording } from '../../record/recording';

/** Whether the value comes from above `top`, so that a key has to stand for it. */
export function isFromOutside({ provider }: ContextRead, top: Frame): boolean {
  return provider === undefined || provider.depth < top.depth;
}

/** Says which frames of a finished recording must run. That depends on how much is skipped. */
export class Liveness {
  private readonly unkeyed = new Map<Frame, [ContextRead, HoleNote][]>();

  constructor(private readonly recording: Recording) {
    // A context may have been found to be a theme only after it was read.
    for (const read of recording.allReads) {
      if (read.key === undefined) read.driver ??= recording.driverFor(read.context, read.value);
    }
  }

  /** Why the frame itself must run, if all from `top` down is to be skipped. */
  whyLive(frame: Frame, top: Frame): HoleNote | undefined {
    const unkeyed = frame.reads && getOrAdd(this.unkeyed, frame, () => this.unkeyedReadsOf(frame));
    const outside = unkeyed?.find(([read]) => isFromOutside(read, top));
    return frame.hole ?? outside?.[1] ?? frame.reader;
  }

  private unkeyedReadsOf(frame: Frame): [ContextRead, HoleNote][] {
    const { recording } = this;
    const found: [ContextRead, HoleNote][] = [];
    for (const [read, fields] of fieldsRead([frame])) {
      const cause = recording.whyUnkeyed(read);
      if (!cause && recording.keyed(read, fields)) continue;
      const context = nameOfContext(read.context, read.value);
      found.push([read, { cause: cause ?? 'context', where: frame.where, context }]);
    }
    return found;
  }
}
