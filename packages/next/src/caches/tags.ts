// Next's tags in our spelling, and its purges as ours.
import { appTag, decodeEscapes, directoryTags, pathTags, type Engine } from '#core/adapter';
import { IMPLICIT_TAG_PREFIX } from '../internals';

const DAY_SECONDS = 24 * 3600;
/** Next percent-encodes what is not ASCII. */
const ENCODED_TEXT = /(%[89a-f][\da-f])+/gi;

function isImplicit(tag: string): boolean {
  return tag.startsWith(`${IMPLICIT_TAG_PREFIX}/`);
}

/** A layout's or a route's tag is taken for a path too, such as `/blog/[slug]/page`. */
function pathOfTag(tag: string): string {
  return tag.slice(IMPLICIT_TAG_PREFIX.length);
}

/** The app may have written either. */
function spellingsOf(tag: string): string[] {
  return [...new Set([tag, tag.replace(ENCODED_TEXT, decodeEscapes)])];
}

export function tagsOfPath(path: string): string[] {
  return [...pathTags(path), ...directoryTags(path)];
}

export function ourTags(tags: readonly string[] = []): string[] {
  const translate = (tag: string): string[] =>
    isImplicit(tag) ? tagsOfPath(pathOfTag(tag)) : spellingsOf(tag).map(appTag);
  return [...new Set(tags.flatMap(translate))];
}

export type NextPurge = (tags: string | string[], durations?: { expire?: number }) => Promise<void>;

/** It never rejects. A failure is an `error` event, and what the store did not take is sent again. */
export function createPurge(engine: Engine): NextPurge {
  /** Next tells each of its handlers of one purge, in one tick. */
  const ofThisTick = new Map<string, Promise<void>>();

  return (given, durations) => {
    const all = [given].flat();
    // The store keeps nothing longer than a day, so a longer `expire` needs no timer.
    const soft = durations !== undefined && (durations.expire ?? Infinity) >= DAY_SECONDS;
    const signature = JSON.stringify([all, soft]);
    const known = ofThisTick.get(signature);
    if (known) return known;

    const tags = all.filter((tag) => !isImplicit(tag)).flatMap(spellingsOf);
    const paths = all.filter(isImplicit).map(pathOfTag);
    const done = engine.purge({ tags, paths, soft }).catch(() => {});
    ofThisTick.set(signature, done);
    queueMicrotask(() => ofThisTick.delete(signature));
    return done;
  };
}
