import { metricsHandler } from '@ssr-cache/next';

export default metricsHandler();
