import { createContext, version, type ReactNode } from 'react';
import type { Props } from '../model/component-options';
import { processWide } from '../model/process-wide';
import type { Definition } from './definition';

/** What `cached()` and `live()` ask of the render that they find themselves in. */
export interface Renderer {
  show(definition: Definition, props: Props, ref: unknown): ReactNode;
  stayLive(): void;
}

/**
 * Our render functions provide this. Without it a cached component just renders, so that no marker
 * can reach output that nobody splices. Next runs two versions of React in one process.
 */
export const Switch = processWide(`switch@${version}`, () => createContext<Renderer | null>(null));

interface JsxRuntimeHooks {
  /** Gives what to render in place of a render's root. */
  begin(root: ReactNode): ReactNode;
  end(hasSucceeded: boolean): void;
}

interface JsxRuntime {
  /** Set by compat's JSX runtime when it loads. */
  hooks?: JsxRuntimeHooks;
  /** Whether any of our render functions has been called, with caching on or off. */
  hasRendered?: boolean;
}

export const jsxRuntime = processWide<JsxRuntime>(`jsx@${version}`, () => ({}));
