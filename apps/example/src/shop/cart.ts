// The cart lives in the browser alone, so it never makes a page personal.

/** A badge that React has put on the page sends this, to be given the cart's size. */
export const BADGE_EVENT = 'cart-badge';

/** Its source text is sent to the browser, so it must use nothing from outside itself. */
function keepCart(badgeEvent: string): void {
  const storageKey = 'cart-size';
  /** Set where the browser refuses storage. The cart then lasts as long as the page. */
  let unstoredSize: number | undefined;

  function size(): number {
    try {
      return unstoredSize ?? (Number(localStorage.getItem(storageKey)) || 0);
    } catch {
      return 0;
    }
  }

  function show(): void {
    const badge = document.querySelector('.cart output');
    if (badge) badge.textContent = String(size());
  }

  function add(quantity: number): void {
    const total = size() + quantity;
    try {
      localStorage.setItem(storageKey, String(total));
    } catch {
      unstoredSize = total;
    }
    show();
  }

  addEventListener('click', ({ target }) => {
    const button = target instanceof Element && target.closest('.add-to-cart');
    if (button) add(Number(button.closest('.order')?.querySelector('select')?.value ?? 1));
  });
  document.addEventListener('readystatechange', show);
  addEventListener(badgeEvent, show);
  // Another tab has added something.
  addEventListener('storage', show);
}

/** For the head of each page, so that Add works as soon as it shows, and not only once React runs. */
export const CART_SCRIPT = `(${keepCart.toString()})(${JSON.stringify(BADGE_EVENT)})`;
