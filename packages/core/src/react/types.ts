import type { JSXElementConstructor } from 'react';

/** A function, class, `memo`, `forwardRef` or `lazy` component with any props. */
export type AnyComponent = JSXElementConstructor<never>;

export type PropsOf<C> = C extends JSXElementConstructor<infer P> ? P : never;
