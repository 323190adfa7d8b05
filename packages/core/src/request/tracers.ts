// A tracer keeps the current span in an `AsyncLocalStorage`, and reads it for every query and fetch.
// That changes no result.

const OPEN_TELEMETRY = Symbol.for('opentelemetry.js.api.1');
const TRACER_FILE =
  /[\\/]node_modules[\\/](@opentelemetry|@sentry|dd-trace|newrelic|elastic-apm-node)[\\/]/;

interface SentryCarrier {
  acs?: { getTracingChannelBinding?(): { asyncLocalStorage?: unknown } | undefined };
}

interface Globals {
  [OPEN_TELEMETRY]?: { context?: object };
  /** By version. */
  __SENTRY__?: Record<string, SentryCarrier | undefined>;
}

/** These two are often bundled, and then no file name tells them. */
function registeredStorages(): unknown[] {
  const { [OPEN_TELEMETRY]: api, __SENTRY__: carriers = {} } = globalThis as Globals;
  const bindings = Object.values(carriers).map((each) => each?.acs?.getTracingChannelBinding?.());
  const managerFields: unknown[] = Object.values(api?.context ?? {});
  return [...managerFields, ...bindings.map((binding) => binding?.asyncLocalStorage)];
}

/** `readerFile` holds code that called the storage's `getStore`. */
export function belongsToTracer(storage: object, readerFile: string): boolean {
  return TRACER_FILE.test(readerFile) || registeredStorages().includes(storage);
}
