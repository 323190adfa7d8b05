// Compilers import `createElement` from the `jsxImportSource` itself, for a `key` after a spread.
import { createElement as createReactElement } from 'react';
import { dropping } from './jsx/marks';

export const createElement = dropping(createReactElement);
