import { IS_REACT_18 } from './react';

/** Each argument takes eight bytes of stack. React needs about two kilobytes for an element. */
const HEADROOM = new Array<undefined>(12_000).fill(undefined);

function nothing(): void {}

/**
 * When its stack overflows, React 19 goes on from that element with a new one. But if the overflow
 * comes inside React, it may lose the elements above without a word. So this overflows early, inside
 * a component, while React still has room to recover. React 18 throws instead, and loses nothing.
 */
export function overflowEarly(): void {
  if (!IS_REACT_18) Reflect.apply(nothing, undefined, HEADROOM);
}
