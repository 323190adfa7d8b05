import type { RequestContext } from '../../keys/context';
import type { ComponentRegistry } from '../key/component-state';
import { plainElement } from '../internals/definition';
import type { Renderer } from '../internals/renderer-context';

/** The renderer of a template's render, in which the cached components inside just render. */
export function passThrough(registry: ComponentRegistry, context: RequestContext = {}): Renderer {
  return {
    decide(definition, props, ref) {
      // An inner component's tags, or its choice to skip the cache, may depend on a template value.
      // Calling its functions finds that out, for a token does not let itself be used.
      const { key, tags } = registry.stateOf(definition).options;
      const results = [key?.(props, context), typeof tags === 'function' && tags(props, context)];
      results.flat().forEach(String);
      return plainElement(definition.component, props, ref);
    },
    stayLive() {},
  };
}
