import { typeKindOf, unwrap, type Element } from '../../components/internals/react';

/** The type inside any `lazy`, or the `lazy` itself if it has not loaded. */
export function loadedTypeOf(element: Element): unknown {
  try {
    return typeKindOf(element.type) === 'lazy' ? loadedTypeOf(unwrap(element)) : element.type;
  } catch {
    return element.type;
  }
}

/** The function or class inside any `lazy`, `memo` and `forwardRef`. */
export function codeOf(element: Element): object | undefined {
  const type = loadedTypeOf(element);
  const kind = typeKindOf(type);
  if (kind === 'memo') return codeOf(unwrap({ ...element, type } as Element));
  if (kind === 'forwardRef') return (type as { render: object }).render;
  return typeof type === 'function' ? type : undefined;
}
