// `cached` and `live` where nothing is cached: in a browser, and in React Server Components.
import type * as server from './cached';

export const cached: typeof server.cached = (component) => component;
export const live: typeof server.live = (component) => component;
