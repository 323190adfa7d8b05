import type { RenderToPipeableStreamOptions } from 'react-dom/server';
import type { ErrorInfo } from 'react-dom/client';
import { withoutOwnFrames } from '../components/internals/own-elements';
import type { TreeRender } from '../components/render';

export type OnError = NonNullable<RenderToPipeableStreamOptions['onError']>;

/** React makes the stack only if it is read. */
function withAppsStack(info: ErrorInfo | undefined): ErrorInfo {
  if (!info || !('componentStack' in info)) return info as ErrorInfo;
  return {
    get componentStack() {
      return info.componentStack && withoutOwnFrames(info.componentStack);
    },
  };
}

/** React's `onError`, which also keeps the render from being stored. React calls it on abort too. */
export function failingOnError(render: TreeRender, onError: OnError | undefined): OnError {
  return (error, errorInfo) => {
    render.fail();
    if (onError) return onError(error, withAppsStack(errorInfo));
    // What React does when it is given no handler.
    console.error(error);
  };
}
