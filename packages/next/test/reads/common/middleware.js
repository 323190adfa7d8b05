import { NextResponse } from 'next/server';

/** It runs for each path that ends in `/proxied`. */
export default function middleware(request) {
  const headers = new Headers(request.headers);
  const user = request.cookies.get('session')?.value.slice(0, 3);
  headers.set('x-language', 'en');
  headers.set('x-trace', crypto.randomUUID());
  if (user) headers.set('x-user', user);
  const response = NextResponse.next({ request: { headers } });
  response.cookies.set('visit', crypto.randomUUID(), { expires: new Date(2e12) });
  response.cookies.set('region', request.headers.get('x-region') ?? 'north');
  return response;
}

export const config = { matcher: '/(.*)/proxied' };
