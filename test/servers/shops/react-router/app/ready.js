import { readyResponse } from './catalog.server';

export const loader = () => readyResponse();
