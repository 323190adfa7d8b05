import { isFromThisMachine } from '@ssr-cache/example/shop/settings';
import { inspectorHandler } from '@ssr-cache/next';

export default inspectorHandler({ authorize: isFromThisMachine });
