'use client';

import { useSyncExternalStore, type ReactNode } from 'react';

export interface ClientOnlyProps {
  /** What the server renders, and what the browser shows until it has hydrated. */
  fallback?: ReactNode;
  children?: ReactNode;
}

const subscribeToNothing = () => () => {};

/** Skips its children on the server, and shows them once the page is hydrated. */
export function ClientOnly({ fallback = null, children }: ClientOnlyProps): ReactNode {
  // A server needs no hook, and this one would keep a cached parent from storing the fallback.
  if (typeof document === 'undefined') return fallback;

  // Unlike an effect, this shows no fallback when the component mounts after hydration.
  const isHydrated = useSyncExternalStore(
    subscribeToNothing,
    () => true,
    () => false,
  );
  return isHydrated ? children : fallback;
}
