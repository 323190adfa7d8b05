import type { ReactNode } from 'react';
import { MESSAGES } from '../shop/messages';
import type { Locale } from '../shop/preferences';

export function LoginForm({ locale, returnTo }: { locale: Locale; returnTo: string }): ReactNode {
  const text = MESSAGES[locale];
  return (
    <form className="login" method="post" action="/login">
      <input type="hidden" name="returnTo" value={returnTo} />
      <h1>{text.logIn}</h1>
      <p className="lead">{text.logInHint}</p>
      <label>
        {text.yourName}
        {/* With autoComplete on, Back fills in the name of whoever logged in last. */}
        <input
          name="name"
          maxLength={40}
          pattern=".*\S.*"
          title={text.badName}
          autoComplete="off"
          required
        />
      </label>
      <button className="button">{text.logIn}</button>
    </form>
  );
}
