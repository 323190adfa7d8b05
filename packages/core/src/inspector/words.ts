import type { Layer } from '../model/events';

export const MISMATCH_WORDS =
  'A real render differed from the stored markup, so the component is no longer cached. It reads something outside its key, such as the clock or module state: pass that as a prop, or wrap that part in `live()`.';

export function explainReason(layer: Layer, _code: string): string {
  return `The ${layer} was rendered as if there were no cache.`;
}

export function explainHole(_cause: string): string {
  return 'It is rendered on every request. Move it out of the cached component, or keep it small.';
}

export function explainFault(_reason: string): string {
  return 'It was served without the cache. Log `error` events in `onEvent` to see what was thrown.';
}
