import { serve } from 'srvx';
import server from './dist/server/server.js';

serve({ fetch: server.fetch, hostname: process.env.HOST, port: process.env.PORT, silent: true });
