import { join } from 'node:path';
import { createRequestHandler } from '@react-router/express';
import compression from 'compression';
import express from 'express';
import * as build from 'virtual:react-router/server-build';
import { layers } from '../app/.server/layers';
import { authenticate } from './authenticate';
import { caching } from './caching';
import { sendImage } from './images';
import { securityHeaders } from './security-headers';

const assets = join(import.meta.dirname, '../client/assets');

export const app = express()
  .use('/assets', express.static(assets, { immutable: true, maxAge: '1y' }))
  .get('/images/:id.svg', sendImage)
  .use(compression(), securityHeaders, authenticate, layers.data ? [caching] : [])
  .use(
    createRequestHandler({
      build,
      getLoadContext: (_req, { locals }) => ({ member: locals.member, nonce: locals.nonce }),
    }),
  );
