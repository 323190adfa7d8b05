// node traced-server.js <express | express-4 | node>. A tracer must be in place before `http` is loaded.
const { HttpInstrumentation } = require('@opentelemetry/instrumentation-http');
const tracing = require('@opentelemetry/sdk-trace-node');

const spans = new tracing.InMemorySpanExporter();
const spanProcessors = [new tracing.SimpleSpanProcessor(spans)];
const provider = new tracing.NodeTracerProvider({ spanProcessors });
provider.register();
new HttpInstrumentation().setTracerProvider(provider);

const { createServer } = require('http');
const { wrapHandler } = require('@ssr-cache/core');
const { ssrCache } = require('@ssr-cache/express');

const kind = process.argv[2];
const config = { pages: [{ path: '/', ttl: '1m' }] };
const page = (req, res) => res.end(req.headers['x-lang']);
const app =
  kind === 'node' ? wrapHandler(page, config) : require(kind)().use(ssrCache(config), page);

const server = createServer(app).listen(0, '127.0.0.1', () => process.send(server.address()));
process.on('disconnect', () => process.exit());
process.on('message', () => {
  const agentOf = ({ attributes }) =>
    attributes['user_agent.original'] ?? attributes['http.user_agent'];
  process.send(spans.getFinishedSpans().map(agentOf));
});
