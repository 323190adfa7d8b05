import type { RenderToPipeableStreamOptions } from 'react-dom/server';
import type { Render } from '../components/render';

type OnError = NonNullable<RenderToPipeableStreamOptions['onError']>;

/** React's `onError`, which also keeps the render from being stored. React calls it on abort too. */
export function failingOnError(render: Render, onError: OnError | undefined): OnError {
  return (error, errorInfo) => {
    render.fail();
    if (onError) return onError(error, errorInfo);
    // What React does when it is given no handler.
    console.error(error);
  };
}
