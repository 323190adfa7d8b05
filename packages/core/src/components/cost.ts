// What things cost React, with one host element as the unit, so that they hold on a machine of any
// speed. Admission, the planners and the profiler all judge by these.

/** What React does for a component, besides running its code. */
export const CALL_COST = 1;
/** The same with its code, where that is not timed. */
export const COMPONENT_COST = CALL_COST + 3;
export const CONTEXT_READ_COST = 1;
export const ATTRIBUTE_COST = 0.7;
export const TEXT_COST = 0.4;
export const CHARACTER_COST = 1 / 150;

export const KEY_CHARACTER_COST = 1 / 200;
/** The wrapper, lookup and marker of a hit, besides making its key. */
export const HIT_COST = 8;
export const MARKER_COST = 1;
/** A component of ours that a hit renders, such as one that calls `useId`. */
export const OWN_COMPONENT_COST = 2;
/** An element that a hit copies, to put stored parts inside it. */
export const COPY_COST = 1;
/** Each node above or beside a hole, which a hit has to walk through or put a marker for. */
export const OPEN_COST = 3;
/** Calling a site and matching what it returns. */
export const SITE_COST = 4;
export const PATTERN_TOKEN_COST = 1 / 24;
/** Making sure that an object or array of the app's hides nothing. */
export const PATTERN_OBJECT_COST = 1 / 3;
