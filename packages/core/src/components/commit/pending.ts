import type { Engine } from '../../cache/engine';
import type { Scope } from '../../request/scope';
import type { Meter } from '../../telemetry/meter';
import type { Instance, Keyed } from '../key/instance';
import type { KeyMemos } from '../key/key-memos';
import type { HeldEntry } from '../key/lookup';
import type { MatchSite, Probationer } from '../plan/plan';
import type { Recording } from '../record/recording';

/** What is being rendered for real, to be stored or compared. With no `held`, it is to become an entry. */
export interface PendingRecording extends Instance, Keyed {
  recording: Recording;
  /** These two are for a new entry. */
  tags: readonly string[];
  expiresAt: number;
  /** The entry that was found. */
  held: HeldEntry | undefined;
  /** The site in that entry, if only its output is recorded. */
  site: MatchSite | undefined;
  /** The entry or variant that would have been served, which is to be compared with it. */
  checks: Probationer | undefined;
  /** In a dry run, for what is rendered in a hit's place: the meter that is told how it compares. */
  wouldHit: Meter | undefined;
  /** False if this use of the component has been counted already. */
  isMiss: boolean;
}

/** What all the recordings of one render have in common. */
export interface CommitContext extends Scope {
  engine: Engine;
  sequence: number;
  visitor?: string;
  isStatic?: boolean;
  mode: string;
  /** Begun after the render, so that they show what it has changed. */
  memos: KeyMemos;
}
