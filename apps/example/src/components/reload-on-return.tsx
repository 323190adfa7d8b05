'use client';

import { useEffect, type ReactNode } from 'react';

function reloadIfRestored({ persisted }: PageTransitionEvent): void {
  if (persisted) location.reload();
}

/** A page that Back restores from the browser's memory may show another user, language or price. */
export function ReloadOnReturn(): ReactNode {
  useEffect(() => {
    addEventListener('pageshow', reloadIfRestored);
    return () => removeEventListener('pageshow', reloadIfRestored);
  }, []);
  return null;
}
