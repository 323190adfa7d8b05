import { reactRouter } from '@react-router/dev/vite';
import { defineConfig } from 'vite';

export default defineConfig(({ isSsrBuild }) => ({
  plugins: [reactRouter()],
  build: isSsrBuild ? { rolldownOptions: { input: './server/app.ts' } } : {},
  // Only because they are linked from this repository. Vite leaves an installed package out.
  ssr: { external: ['@ssr-cache/core', '@ssr-cache/express'] },
  // MUI brings a copy of its own.
  resolve: { dedupe: ['@emotion/cache'] },
}));
