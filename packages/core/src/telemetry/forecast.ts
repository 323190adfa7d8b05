import { lruByKeyLength } from '../util/maps';
import { detach } from '../util/strings';

const MAX_REPLACED_CHARACTERS = 30_000;

/** What a dry run has found by comparing each would-be hit with the real result. */
export class Forecast {
  agreed = 0;
  differed = 0;
  /** Of the differences: those after which the next result agreed with the new one. */
  settled = 0;
  /** Those after which it differed again. */
  repeated = 0;
  /** The keys whose last comparison showed a difference. */
  private readonly replaced = lruByKeyLength<true>(MAX_REPLACED_CHARACTERS);

  note(key: string, isSame: boolean): void {
    const wasReplaced = this.replaced.delete(key);
    if (isSame) {
      this.agreed += 1;
      this.settled += Number(wasReplaced);
    } else {
      this.differed += 1;
      this.repeated += Number(wasReplaced);
      this.replaced.set(detach(key), true);
    }
  }
}
