import { jsx as reactJsx, jsxs as reactJsxs } from 'react/jsx-runtime';
import { dropping } from './jsx/marks';

export { Fragment } from 'react/jsx-runtime';
export const jsx = dropping(reactJsx);
export const jsxs = dropping(reactJsxs);
