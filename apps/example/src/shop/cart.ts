// The cart lives in the browser alone, so it never makes a page personal.

const STORAGE_KEY = 'cart-size';
const listeners = new Set<() => void>();

export function cartSize(): number {
  return Number(localStorage.getItem(STORAGE_KEY));
}

export function addToCart(quantity: number): void {
  localStorage.setItem(STORAGE_KEY, String(cartSize() + quantity));
  for (const listener of listeners) listener();
}

export function watchCart(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
