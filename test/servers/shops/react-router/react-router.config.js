import manifest from 'react-router/package.json' with { type: 'json' };

const flags = { v8_middleware: true, v8_passThroughRequests: true };

export default { future: manifest.version.startsWith('7.') ? flags : {} };
