import type { Engine } from '../../cache/engine';
import { processWide } from '../../model/process-wide';

/** The cache of the latest `componentOptimization()`. Its `components` hold under any cache. */
export const optimization = processWide<{ engine?: Engine }>('optimization', () => ({}));
