// node traced-loaders.js <opentelemetry | sentry>. Calls cached functions under a real tracer, which
// sends nothing, and prints what happened.
const { AsyncLocalStorage } = require('node:async_hooks');
const { once } = require('node:events');

const TRACERS = {
  opentelemetry() {
    const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
    const tracing = require('@opentelemetry/sdk-trace-node');
    const exporter = new tracing.InMemorySpanExporter();
    const spanProcessors = [new tracing.SimpleSpanProcessor(exporter)];
    const provider = new tracing.NodeTracerProvider({ spanProcessors });
    provider.register();
    new HttpInstrumentation().setTracerProvider(provider);
    const tracer = provider.getTracer('test');
    const trace = (name, work) =>
      tracer.startActiveSpan(name, (span) => work(span).finally(() => span.end()));
    return { trace, inRequest: (work) => trace('request', work) };
  },
  sentry() {
    const Sentry = require('@sentry/node');
    const transport = () => ({ send: async () => ({}), flush: async () => true });
    Sentry.init({ dsn: 'http://key@127.0.0.1:9/1', tracesSampleRate: 1, transport });
    const trace = (name, work) => {
      Sentry.addBreadcrumb({ message: name });
      return Sentry.startSpan({ name }, work);
    };
    return { trace, inRequest: (work) => Sentry.withIsolationScope(() => trace('request', work)) };
  },
};

const { trace, inRequest } = TRACERS[process.argv[2]]();
const { createServer } = require('node:http');
const { cachedData, createCache } = require('@ssr-cache/core');

async function main() {
  const origin = createServer((req, res) => res.end(req.url)).listen(0, '127.0.0.1');
  await once(origin, 'listening');
  const events = [];
  const cache = createCache({ onEvent: ({ type, reason }) => events.push(reason ?? type) });
  const traceIdOf = (span) => span.spanContext().traceId;
  const traces = { requests: [], loads: [] };
  const query = (path) =>
    trace('query', async (span) => {
      traces.loads.push(traceIdOf(span));
      const response = await fetch(`http://127.0.0.1:${origin.address().port}${path}`);
      return response.text();
    });
  const tenants = new AsyncLocalStorage();
  const getPage = cachedData(query, { name: 'page', cache });
  const getOwn = cachedData(() => query(`/${tenants.getStore().id}`), { name: 'own', cache });

  // The first has no span around it.
  const results = [await getPage('/outside')];
  for (const id of ['north', 'south']) {
    await inRequest(async (span) => {
      traces.requests.push(traceIdOf(span));
      results.push(await getPage('/outside'), await getPage('/inside'));
      results.push(await tenants.run({ id }, getOwn));
    });
  }
  const requestOfLoads = traces.loads.map((id) => traces.requests.indexOf(id));
  process.stdout.write(JSON.stringify({ results, events, requestOfLoads }), () => process.exit());
}

main();
