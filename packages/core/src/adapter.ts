// What the Express and Next packages need from core. It is not a public interface: each release of
// an adapter depends on exactly one release of core. Like the main entry, it loads no React.
export { engineOf } from './cache/create-cache';
export { rejectUnknownOptions, setupError } from './util/errors';
export type { Engine } from './cache/engine';
export type { PurgeTimes } from './cache/purge-times';
export { FrameworkData, momentNow, type Held } from './data/framework-data';
export { appTag, directoryTags, pathTags } from './keys/tags';
export { Dependencies } from './request/dependencies';
export { getOrAdd } from './util/maps';
export { processWide } from './util/process-wide';
export { decodeEscapes } from './util/strings';
export { warnOnce } from './util/warn';
export { hasRenderError } from './react-output/boundaries';
export { arrivalOf, watchArrivals } from './request/arrival';
export type { ReasonCode } from './telemetry/reasons';
export { pathOf } from './pages/http/target';
export { watchHeaders } from './pages/node/header-watch';
export { onHead } from './pages/node/tap';
export { currentReader, currentScope, runInScope } from './request/scope';
export type { FrameworkWatch, RequestScope } from './request/scope';
export { viewerFile, viewOf } from './pages/node/view';
export { COOKIE, PEER_ADDRESS } from './telemetry/input-names';
export { intercept } from './util/intercept';
export { createInspector, type InspectorOptions } from './inspector/create-inspector';
export type {
  PageAdapter,
  ReadReport,
  RequestTraits,
  ResponseView,
  VisibleCredentials,
} from './pages/config/adapter';
export { checkMetricsToken, resolvePageSettings, type PageSettings } from './pages/config/settings';
export { answerMetrics, serveMetrics } from './pages/node/metrics-endpoint';
export { createPageCache, type PageCache } from './pages/page-cache';
export { wrapWithAdapter } from './pages/wrap-handler';
export { missingCache } from './cache/create-cache';
export { currentObserver, setFrameworkFilter, type StorageRead } from './request/storage-watch';
export { withSortedRows } from './react-output/payload-order';
