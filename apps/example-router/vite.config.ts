import { reactRouter } from '@react-router/dev/vite';
import { defineConfig } from 'vite';

export default defineConfig(({ isSsrBuild }) => ({
  plugins: [reactRouter()],
  build: isSsrBuild ? { rolldownOptions: { input: './server/app.ts' } } : {},
  // MUI brings a copy of its own.
  resolve: { dedupe: ['@emotion/cache'] },
}));
