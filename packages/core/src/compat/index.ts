export { createElement } from './jsx/factories';
export { componentOptimization, type Optimization } from './optimization/component-optimization';
export type { OptimizationConfig, OptimizationEvent } from './optimization/config';
export { ComponentCache } from './render/component-cache';
export { renderToNodeStream, renderToStaticNodeStream } from './render/streams';
export { renderToStaticMarkup, renderToString } from './render/strings';
