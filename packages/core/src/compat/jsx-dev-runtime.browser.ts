import { jsxDEV as reactJsxDEV } from 'react/jsx-dev-runtime';
import { dropping } from './jsx/marks';

export { Fragment } from 'react/jsx-dev-runtime';
export const jsxDEV = dropping(reactJsxDEV);
