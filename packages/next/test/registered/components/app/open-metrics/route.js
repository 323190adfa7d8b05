import { metricsHandler } from '@ssr-cache/next';

export const GET = metricsHandler();
