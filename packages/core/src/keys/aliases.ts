// `item === selected` tells an object from an equal copy, so a component's key says which of the
// objects in it are one and the same. Where none are, that adds nothing to the key.
import { getOrAdd } from '../util/maps';
import { compact, type ObjectList } from './key-of';

/** Up to this length, searching a list is quicker than hashing its objects. */
const LONGEST_SEARCHED = 150;
/** What is found in lists longer than this is kept with them, for many components may share one. */
const LONGEST_UNKEPT = 16;

const NO_LISTS: readonly ObjectList[] = [];

const positions = new WeakMap<ObjectList, Map<object, number>>();
const overlaps = new WeakMap<ObjectList, WeakMap<ObjectList, string>>();

function positionsIn(list: ObjectList): Map<object, number> {
  let firsts = positions.get(list);
  if (firsts) return firsts;
  positions.set(list, (firsts = new Map<object, number>()));
  for (let at = list.length - 1; at >= 0; at--) firsts.set(list[at] as object, at);
  return firsts;
}

/** Each position in `list` whose object is in `other` too, with its first position there. */
function findOverlap(list: ObjectList, other: ObjectList, isOneList: boolean): string {
  const firsts = other.length > LONGEST_SEARCHED ? positionsIn(other) : undefined;
  let pairs = '';
  for (let at = 0; at < list.length; at++) {
    const object = list[at] as object;
    const first = firsts ? (firsts.get(object) ?? -1) : other.indexOf(object);
    if (first >= 0 && !(isOneList && first === at)) pairs += `${at}:${first},`;
  }
  return pairs && compact(pairs);
}

function overlapOf(a: ObjectList, b: ObjectList): string {
  const shorter = a.length <= b.length ? a : b;
  const longer = shorter === a ? b : a;
  return shorter.length > LONGEST_UNKEPT
    ? keptOverlap(shorter, longer)
    : findOverlap(shorter, longer, false);
}

function keptOverlap(shorter: ObjectList, longer: ObjectList): string {
  const known = getOrAdd(overlaps, shorter, () => new WeakMap());
  return getOrAdd(known, longer, () => findOverlap(shorter, longer, false));
}

const repeats = new WeakMap<ObjectList, string>();

export function hasRepeats(list: ObjectList): boolean {
  if (list.length > LONGEST_SEARCHED) return new Set(list).size < list.length;
  for (let at = 1; at < list.length; at++) if (list.indexOf(list[at] as object) < at) return true;
  return false;
}

/** Most lists have none, which is quicker to find out than where they are. */
function findRepeats(list: ObjectList): string {
  return hasRepeats(list) ? findOverlap(list, list, true) : '';
}

function repeatsIn(list: ObjectList, isShared: boolean): string {
  if (list.length < 2) return '';
  if (!isShared || list.length <= LONGEST_UNKEPT) return findRepeats(list);
  return getOrAdd(repeats, list, () => findRepeats(list));
}

/**
 * Says where the objects in `lists` come up again: in those lists, or in `others`. None of them may
 * change any more.
 */
export function keyOfAliases(lists: readonly ObjectList[], others = NO_LISTS): string {
  let key = '';
  for (let index = 0; index < lists.length; index++) {
    const list = lists[index] as ObjectList;
    for (let at = -others.length; at <= index; at++) {
      const other = (at < 0 ? others[others.length + at] : lists[at]) as ObjectList;
      const isShared = index > 0 || others.length > 0;
      const pairs = at === index ? repeatsIn(list, isShared) : overlapOf(list, other);
      if (pairs) key += `=${index}.${at}(${pairs})`;
    }
  }
  return key;
}
