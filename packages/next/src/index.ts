export type { NextApp } from './build/site';
export { getCache } from './current-cache';
export { inspectorHandler, type InspectorOptions } from './inspector-handler';
export { metricsHandler, type MetricsHandler, type MetricsHandlerOptions } from './metrics-handler';
export { registerSsrCache } from './register';
export { withSsrCache } from './with-ssr-cache';
