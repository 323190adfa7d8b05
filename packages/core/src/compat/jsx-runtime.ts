import { jsx as reactJsx, jsxs as reactJsxs } from 'react/jsx-runtime';
import { caching } from './jsx/factories';
// For its types: it gives `cache` and `templatized` to every element.
import './jsx/marks';

export { Fragment, type JSX } from 'react/jsx-runtime';
export const jsx: typeof reactJsx = caching(reactJsx);
export const jsxs: typeof reactJsxs = caching(reactJsxs);
