// How a message says where a live part is.
import { nameOf, typeKindOf } from './react';

/** Such as `Styled(div)`, `styled.h1` and `Primitive.div`, which a page may have hundreds of. */
const MADE_UP_NAME = /[.(]/;
/** A `forwardRef` is mostly a part of a UI kit, and the app's component is further up. */
const OWNER_KINDS = new Set(['function', 'class', 'memo']);

export function isMadeUpName(name: string): boolean {
  return MADE_UP_NAME.test(name);
}

function isTelling(name: string): boolean {
  return name !== '' && !isMadeUpName(name);
}

/** The name of a component, if that helps to find what it holds. */
export function nameAsOwner(type: unknown): string | undefined {
  return OWNER_KINDS.has(typeKindOf(type)) && isTelling(nameOf(type)) ? nameOf(type) : undefined;
}

/** `owner` is that of the nearest component above that has a `nameAsOwner`. */
export function placeOf(label: string, owner: string | undefined): string {
  const isEnough = owner === undefined || isTelling(label.slice('<'.length, -'>'.length));
  return isEnough ? label : `${label} in <${owner}>`.trimStart();
}
