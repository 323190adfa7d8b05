// What the Express and Next packages need from core. It is not a public interface: each release of
// an adapter depends on exactly one release of core. Like the main entry, it loads no React.
export { engineOf } from './cache/create-cache';
export { rejectUnknownOptions, setupError } from './model/errors';
export { processWide } from './model/process-wide';
export { stamp } from './model/stamp';
export { warnOnce } from './model/warn';
export { currentScope, runInScope, type RequestScope } from './request/scope';
export { createInspector, type InspectorOptions } from './inspector/create-inspector';
export type { PageAdapter, RequestTraits, ResponseView } from './pages/config/adapter';
export { resolvePageSettings } from './pages/config/settings';
export { serveMetrics } from './pages/metrics-endpoint';
export { createPageCache, type PageCache } from './pages/page-cache';
export { wrapWithAdapter } from './pages/wrap-handler';
