export { renderToStringAsync, type AsyncOptions } from './async';
export type { CacheRenderOptions } from './begin';
export { renderToPipeableStream, type PipeableStreamOptions } from './pipeable';
export { renderToReadableStream, type ReadableStreamOptions } from './readable';
export { renderToStaticMarkup, renderToString, type StringOptions } from './strings';
