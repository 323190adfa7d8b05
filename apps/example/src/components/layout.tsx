import type { ReactNode } from 'react';
import { MESSAGES } from '../shop/messages';
import { CURRENCIES, LOCALES } from '../shop/preferences';
import type { Visitor } from '../shop/visitor';
import { CartBadge } from './cart-badge';
import type { Elements } from './elements';
import { ReloadOnReturn } from './reload-on-return';

interface PlaceProps {
  visitor: Visitor;
  /** Where the header's forms come back to. */
  path: string;
}

interface SwitchProps {
  name: string;
  options: readonly string[];
  chosen: string;
}

function Switch({ name, options, chosen }: SwitchProps): ReactNode {
  return (
    <span className="switch">
      {options.map((option) => (
        <button key={option} name={name} value={option} aria-pressed={option === chosen}>
          {option}
        </button>
      ))}
    </span>
  );
}

function Account({ visitor, path }: PlaceProps): ReactNode {
  const text = MESSAGES[visitor.locale];
  if (!visitor.user) return <a href="/login">{text.logIn}</a>;
  return (
    <form method="post" action="/logout">
      <input type="hidden" name="returnTo" value={path} />
      <strong className="user">{visitor.user}</strong>
      <button className="link">{text.logOut}</button>
    </form>
  );
}

export function Layout(props: PlaceProps & Elements & { children: ReactNode }): ReactNode {
  const { visitor, path, children, Link = 'a' } = props;
  const text = MESSAGES[visitor.locale];
  return (
    <div className="shop" lang={visitor.locale}>
      <header>
        <Link href="/" className="logo">
          Kiln
        </Link>
        <nav>
          <Link href="/">{text.shop}</Link>
          <Link href="/picks">{text.picks}</Link>
        </nav>
        <form method="post" action="/preferences">
          <input type="hidden" name="returnTo" value={path} />
          <Switch name="locale" options={LOCALES} chosen={visitor.locale} />
          <Switch name="currency" options={CURRENCIES} chosen={visitor.currency} />
        </form>
        <Account visitor={visitor} path={path} />
        <CartBadge label={text.cart} />
      </header>
      <ReloadOnReturn />
      <main>{children}</main>
      <footer lang="en">
        <span>An example shop for ssr-cache</span>
        <a href="/_cache">Inspector</a>
        <a href="/metrics">Metrics</a>
      </footer>
    </div>
  );
}
