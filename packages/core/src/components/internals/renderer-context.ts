import { createContext, version, type ReactNode } from 'react';
import type { Engine } from '../../cache/engine';
import type { Props } from '../../cache/component-options';
import { processWide } from '../../util/process-wide';
import type { Definition } from './definition';

/** What `cached()` and `live()` ask of the render that they find themselves in. */
export interface Renderer {
  readonly engine?: Engine;
  decide(definition: Definition, props: Props, ref: unknown): ReactNode;
  stayLive(): void;
}

/**
 * Our render functions provide this. Without it a cached component just renders, so that no marker
 * can reach output that nobody splices. Next runs two versions of React in one process.
 */
export const RendererContext = processWide(`renderer@${version}`, () =>
  createContext<Renderer | null>(null),
);
