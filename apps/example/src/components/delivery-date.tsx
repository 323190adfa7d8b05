'use client';

import { useState, type ReactNode } from 'react';
import { MESSAGES } from '../shop/messages';
import type { Locale } from '../shop/preferences';

/** It reads the visitor's clock, so it belongs inside `<ClientOnly>`. */
export function DeliveryDate({ locale }: { locale: Locale }): ReactNode {
  const [isExpress, setExpress] = useState(false);
  const date = new Date();
  date.setDate(date.getDate() + (isExpress ? 1 : 4));
  const day = date.toLocaleDateString(locale, { weekday: 'long', day: 'numeric', month: 'long' });
  return (
    <p className="delivery">
      <span>
        {MESSAGES[locale].delivery} <time>{day}</time>
      </span>
      <label>
        <input type="checkbox" checked={isExpress} onChange={() => setExpress(!isExpress)} />
        {MESSAGES[locale].express}
      </label>
    </p>
  );
}
