import { NextResponse, type NextRequest } from 'next/server';

/** Gives each page one address, in lower case. */
export function proxy({ nextUrl }: NextRequest): NextResponse {
  const pathname = nextUrl.pathname.replace(/%..|[A-Z]/g, (text) =>
    text.startsWith('%') ? text : text.toLowerCase(),
  );
  if (pathname === nextUrl.pathname) return NextResponse.next();

  const url = nextUrl.clone();
  url.pathname = pathname;
  return NextResponse.redirect(url, 308);
}

export const config = { matcher: '/((?!_next/|images/).*)' };
