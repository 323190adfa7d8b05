// Notes in a file whether Next's router has seen a request.
const { subscribe } = require('node:diagnostics_channel');
const { writeFileSync } = require('node:fs');

subscribe('http.server.response.finish', ({ request }) => {
  const wasRouted = request[Symbol.for('NextInternalRequestMeta')] !== undefined;
  if (request.headers['x-note']) writeFileSync(request.headers['x-note'], String(wasRouted));
});
