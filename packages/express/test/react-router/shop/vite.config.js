import { reactRouter } from '@react-router/dev/vite';

export default { plugins: [reactRouter()], ssr: { external: ['@ssr-cache/core'] } };
