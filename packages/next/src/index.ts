export type { NextApp } from './custom-server/app';
export { getCache } from './current-cache';
export { inspectorHandler, type InspectorOptions } from './inspector-handler';
export { metricsHandler, type MetricsHandler, type MetricsHandlerOptions } from './metrics-handler';
export { registerSsrCache } from './register';
export { withSsrCache } from './custom-server/with-ssr-cache';
