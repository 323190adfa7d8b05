import { tanstackStart } from '@tanstack/react-start/plugin/vite';
import react from '@vitejs/plugin-react';

export default ({ command }) => ({
  plugins: [tanstackStart(), react()],
  resolve: {
    alias:
      command === 'build' ? [{ find: 'react-dom/server', replacement: 'ssr-cache/server' }] : [],
  },
  ssr: { noExternal: ['@tanstack/react-router'] },
  cacheDir: '.vite',
});
