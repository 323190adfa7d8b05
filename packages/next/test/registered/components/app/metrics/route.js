import { metricsHandler } from '@ssr-cache/next';

// The build lacks the variable.
export const GET = metricsHandler({ token: process.env.FIXTURE_METRICS_TOKEN });
