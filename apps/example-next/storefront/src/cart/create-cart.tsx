'use client';

import { useEffect } from 'react';
import { createCart } from './actions';

/** A render cannot set a cookie, so the browser asks for the cart. */
export function CreateCart(): null {
  useEffect(() => {
    void createCart();
  }, []);
  return null;
}
