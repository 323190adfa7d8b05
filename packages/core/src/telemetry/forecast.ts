import { lruByKeyLength } from '../util/maps';
import { detach } from '../util/strings';

const MAX_CHANGED_CHARACTERS = 30_000;

/** One would-be hit, which has been compared with the real result. */
export interface Trial {
  /** These two tell the entry, and what has replaced it, from the next under its key. */
  key: string;
  sequence: number;
  /** Stands for the request's credentials, if it has any. */
  visitor: string | undefined;
  /** Set if the real result differs, and has taken the entry's place: an excerpt of each. */
  replaced?: readonly [stored: string, real: string];
}

/** What is known of an entry that has differed. */
interface Change {
  /** An excerpt of what was first stored, which a real run would go on serving. */
  original: string | undefined;
  holdsOriginal: boolean;
  /** The last difference, until another visitor's result has shown what it was. */
  open: Trial | undefined;
  hasSettled: boolean;
}

/** What a dry run has found by comparing each would-be hit with the real result. */
export class Forecast {
  /** Hits that a real run would have got right, and wrong. */
  agreed = 0;
  differed = 0;
  /** Differences after which another visitor's result agreed with the new one. */
  settled = 0;
  /** Those after which the next result differed again, or was the old one. */
  unsettled = 0;
  private readonly changes = lruByKeyLength<Change>(MAX_CHANGED_CHARACTERS);

  note(trial: Trial, isSame: boolean): void {
    const id = `${trial.sequence} ${trial.key}`;
    const change = this.changes.get(id);
    if (isSame) this.noteSame(trial, change);
    else this.changes.set(detach(id), this.noteDifferent(trial, change));
  }

  private noteSame({ visitor }: Trial, change: Change | undefined): void {
    if (!change || change.holdsOriginal) this.agreed += 1;
    else this.differed += 1;
    // Whoever was shown something of their own is shown it again.
    if (!change?.open || (visitor !== undefined && visitor === change.open.visitor)) return;
    change.hasSettled = change.open.replaced !== undefined;
    if (change.hasSettled) this.settled += 1;
    else this.unsettled += 1;
    change.open = undefined;
  }

  private noteDifferent(trial: Trial, last: Change | undefined): Change {
    const [stored, real] = trial.replaced ?? [];
    const original = last?.original ?? stored;
    const isBack = real !== undefined && real === original;
    if (isBack) this.agreed += 1;
    else this.differed += 1;
    if (isBack && last?.hasSettled) this.settled -= 1;
    if (isBack || last?.open) this.unsettled += 1;
    const holdsOriginal = trial.replaced ? isBack : (last?.holdsOriginal ?? true);
    return { original, holdsOriginal, open: isBack ? undefined : trial, hasSettled: false };
  }
}
