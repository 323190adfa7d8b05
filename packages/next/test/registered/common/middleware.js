import { NextResponse } from 'next/server';

const PLANS = { ann: 'pro', bob: 'free', eve: 'free' };

export default function middleware(request) {
  const plan = PLANS[request.cookies.get('user')?.value];
  if (!plan) return new NextResponse('Sign in', { status: 401 });
  const headers = new Headers(request.headers);
  headers.set('x-plan', plan);
  const isSplit = request.nextUrl.pathname === '/members/split';
  const target = request.nextUrl.clone();
  target.pathname = `/old/${request.cookies.get('user')?.value}`;
  const response = isSplit
    ? NextResponse.rewrite(target)
    : NextResponse.next({ request: { headers } });
  response.headers.set('x-request-id', crypto.randomUUID());
  response.headers.set('content-security-policy', `default-src 'self'`);
  return response;
}

export const config = { matcher: '/members/:page' };
