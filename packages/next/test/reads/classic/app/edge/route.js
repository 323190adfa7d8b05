export const runtime = 'edge';

export function GET(request) {
  return new Response(`<main>${request.headers.has('x-who') ? 'Ann' : 'nobody'}</main>`);
}
