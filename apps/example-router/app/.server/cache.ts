import { createCache } from '@ssr-cache/core';
import { layers } from './layers';

export const cache = createCache({ enabled: layers.data, dryRun: Boolean(process.env.DRY_RUN) });
