// The cookie that marks a write. Its value is the time, and then `.<place><time in base 36>` for
// each of the last paths that were written to, and `~<id>` if the framework purges before it answers.
import { digest } from '../../keys/key-of';
import { WROTE_COOKIE } from '../config/defaults';

const MARK = new RegExp(
  `(?:^|;) *${WROTE_COOKIE}=(\\d{1,15})([.\\w-]{0,200})(~[\\w-]{16})? *(?:;|$)`,
);
const MAX_PLACES = 6;
const PLACE_LENGTH = 6;

export interface WriteMark {
  time: number;
  /** The latest comes first. */
  places: string[];
  /** Tells this write from all others. */
  id: string | undefined;
}

function placeOf(path: string): string {
  return digest(path).slice(0, PLACE_LENGTH);
}

export function readMark(cookie: string | undefined): WriteMark | undefined {
  const [, time, places = '', id] = (cookie?.includes(WROTE_COOKIE) && MARK.exec(cookie)) || [];
  return time ? { time: Number(time), places: places.split('.').slice(1), id } : undefined;
}

/** When `path` was last written to, or 0. */
export function timeAt({ time, places }: WriteMark, path: string): number {
  const here = placeOf(path);
  const place = places.find((each) => each.startsWith(here)) ?? '';
  return Math.min(parseInt(place.slice(PLACE_LENGTH), 36) || 0, time);
}

/** The `name=value` for a write to `paths`. It keeps those of the `earlier` mark that there is room for. */
export function writeMark(time: number, paths: string[], earlier: WriteMark | undefined): string {
  const written = [...new Set(paths.map(placeOf))];
  const kept = earlier?.places.filter((each) => !written.includes(each.slice(0, PLACE_LENGTH)));
  const places = [...written.map((place) => place + time.toString(36)), ...(kept ?? [])];
  return `${WROTE_COOKIE}=${[time, ...places.slice(0, MAX_PLACES)].join('.')}`;
}
