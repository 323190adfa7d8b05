import { jsxDEV as reactJsxDEV } from 'react/jsx-dev-runtime';
import { caching } from './jsx/factories';
// For its types: it gives `cache` and `templatized` to every element.
import './jsx/marks';

export { Fragment, type JSX } from 'react/jsx-dev-runtime';
export const jsxDEV: typeof reactJsxDEV = caching(reactJsxDEV);
