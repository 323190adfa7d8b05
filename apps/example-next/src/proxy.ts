import { readVisitor } from '@ssr-cache/example/shop/session';
import { NextResponse, type NextRequest } from 'next/server';

/** It runs before every hit, so a guest never gets the members' page. */
export function proxy({ headers, url }: NextRequest): NextResponse {
  if (readVisitor(headers.get('cookie')).user) return NextResponse.next();
  return NextResponse.redirect(new URL('/login?returnTo=/members', url));
}

export const config = { matcher: '/members' };
