import { useId, type ReactNode } from 'react';
import { MESSAGES } from '../shop/messages';
import type { Locale } from '../shop/preferences';
import { AddToCart } from './add-to-cart';

const QUANTITIES = [1, 2, 3, 4, 5, 6];

export function OrderForm({ locale }: { locale: Locale }): ReactNode {
  const id = useId();
  return (
    <div className="order">
      <label htmlFor={id}>{MESSAGES[locale].quantity}</label>
      <select id={id}>
        {QUANTITIES.map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
      <AddToCart label={MESSAGES[locale].addToCart} />
    </div>
  );
}
