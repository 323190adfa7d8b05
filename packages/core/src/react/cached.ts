import type { ElementType, JSXElementConstructor } from 'react';
import { renderUncached } from '../components/decide';
import { define, plainElement } from '../components/internals/definition';
import { nameOf } from '../components/internals/react';
import { useRenderer } from '../components/internals/renderer-context';
import { checkComponentOptions, type CachedOptions } from '../cache/component-options';
import { setupError } from '../util/errors';
import { checkComponent, wrap } from './wrap';

/** A function, class, `memo`, `forwardRef` or `lazy` component with any props. */
type AnyComponent = JSXElementConstructor<never>;

type PropsOf<C> = C extends JSXElementConstructor<infer P> ? P : never;

/**
 * Caches a component's markup on the server. Anywhere else the component just renders.
 *
 * @example
 * export default cached(ProductCard, { name: 'ProductCard', key: (p) => p.product.id });
 */
export function cached<C extends AnyComponent>(
  component: C,
  options: CachedOptions<PropsOf<C>>,
): C {
  checkComponent(component, 'cached');
  if (typeof options?.name !== 'string' || !options.name) {
    throw setupError('name', `is required: cached(Card, { name: 'Card' }).`);
  }
  checkComponentOptions(options, `${options.name}.`);

  const type = component as ElementType;
  const definition = define(type, options as CachedOptions);
  return wrap(component, nameOf(type) || options.name, (props, ref) => {
    const renderer = useRenderer();
    return renderer
      ? renderer.decide(definition, props, ref)
      : renderUncached(definition, props, ref);
  });
}

/** Makes a component render on every request, even inside a cached one. */
export function live<C extends AnyComponent>(component: C): C {
  checkComponent(component, 'live');
  const type = component as ElementType;
  return wrap(component, nameOf(type), (props, ref) => {
    useRenderer()?.stayLive();
    return plainElement(type, props, ref);
  });
}
