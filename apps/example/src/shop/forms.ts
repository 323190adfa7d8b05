// What the shop does with each of its forms, under any server.
import { getCache } from '@ssr-cache/core';
import { serialize } from 'cookie';
import { findProduct } from './catalog';
import { MESSAGES } from './messages';
import { parsePreferences } from './preferences';
import { savePrice } from './prices';
import { productTag } from './product';
import { loginPath, returnPath } from './return-path';
import { readVisitor, signSession } from './session';

const COOKIE = { httpOnly: true, sameSite: 'lax', path: '/' } as const;
const MAX_NAME_LENGTH = 40;
const VISIBLE_CHARACTER = /[^\s\p{C}\p{M}\p{Default_Ignorable_Code_Point}]/u;
const MAX_PRICE = 1_000_000;

export interface Submission {
  fields: Record<string, unknown>;
  cookie: string | null | undefined;
}

export interface Answer {
  status: number;
  headers: [name: string, value: string][];
  body?: string;
}

function redirect(location: string, ...cookies: string[]): Answer {
  const lines = cookies.map((cookie): [string, string] => ['Set-Cookie', cookie]);
  return { status: 303, headers: [['Location', location], ...lines] };
}

/** All of its text is the shop's own, and `href` must be encoded. */
function refusal(status: number, message: string, link: { href: string; text: string }): Answer {
  const body = `<!doctype html>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${message}</title>
<body style="margin: 3rem; font: 1.1rem system-ui"><p>${message}</p><a href="${link.href}">${link.text}</a>`;
  return { status, headers: [['Content-Type', 'text/html; charset=utf-8']], body };
}

export async function changePrice(id: string, { fields, cookie }: Submission): Promise<Answer> {
  const { user, locale } = readVisitor(cookie);
  const text = MESSAGES[locale];
  const product = findProduct(id);
  if (!product) return refusal(404, text.notFound, { href: '/', text: text.shop });
  const page = `/products/${product.id}`;
  if (!user) return refusal(403, text.logInToChange, { href: loginPath(page), text: text.logIn });
  const price = Math.round(Number(fields.price) * 100);
  if (!(price > 0 && price <= MAX_PRICE))
    return refusal(400, text.badPrice, { href: page, text: text.back });

  const isSaved = await savePrice(product.id, price).then(
    () => true,
    () => false,
  );
  // This removes the product's data, its card, its fragment and every page that shows it.
  // A write that timed out may have gone through, so it is purged too. A purge that fails is sent again.
  await getCache()
    .invalidate({ tags: [productTag(product.id)] })
    .catch(console.error);
  return isSaved ? redirect(page) : refusal(503, text.notSaved, { href: page, text: text.back });
}

export function logIn({ fields, cookie }: Submission): Answer {
  const user = typeof fields.name === 'string' ? fields.name.trim() : '';
  const path = returnPath(fields.returnTo);
  if (!VISIBLE_CHARACTER.test(user) || user.length > MAX_NAME_LENGTH) {
    const text = MESSAGES[readVisitor(cookie).locale];
    return refusal(400, text.badName, { href: loginPath(path), text: text.logIn });
  }
  return redirect(path, serialize('session', signSession(user), COOKIE));
}

export function logOut({ fields }: Submission): Answer {
  return redirect(returnPath(fields.returnTo), serialize('session', '', { ...COOKIE, maxAge: 0 }));
}

export function choosePreferences({ fields, cookie }: Submission): Answer {
  const chosen = parsePreferences({ ...readVisitor(cookie), ...fields });
  const cookies = Object.entries(chosen).map(([name, value]) => serialize(name, value, COOKIE));
  return redirect(returnPath(fields.returnTo), ...cookies);
}
