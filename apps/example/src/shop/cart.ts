// The cart lives in the browser alone, so it never makes a page personal.

const STORAGE_KEY = 'cart-size';
const listeners = new Set<() => void>();

/** Set where the browser refuses storage. The cart then lasts as long as the page. */
let unstoredSize: number | undefined;

export function cartSize(): number {
  try {
    return unstoredSize ?? (Number(localStorage.getItem(STORAGE_KEY)) || 0);
  } catch {
    return 0;
  }
}

export function addToCart(quantity: number): void {
  const size = cartSize() + quantity;
  try {
    localStorage.setItem(STORAGE_KEY, String(size));
  } catch {
    unstoredSize = size;
  }
  for (const listener of listeners) listener();
}

export function watchCart(listener: () => void): () => void {
  listeners.add(listener);
  // Another tab has added something.
  addEventListener('storage', listener);
  return () => {
    listeners.delete(listener);
    removeEventListener('storage', listener);
  };
}
