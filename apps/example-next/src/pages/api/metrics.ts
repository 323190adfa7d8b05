import { metricsHandler } from '@ssr-cache/next';

// The custom server answers /metrics already. Under plain `next start`, this route is the way.
export default metricsHandler();
