import { cookies, headers } from 'next/headers';
import { whoIn } from '../../../lib/ways';

const SOURCES = {
  request: async (request) => [request.headers, request.cookies],
  copy: async (request) => [new Request(request).headers, request.cookies],
  functions: async () => [await headers(), await cookies()],
};

export async function GET(request, { params }) {
  const source = await SOURCES[request.nextUrl.searchParams.get('from')](request);
  return new Response(`<main>${await whoIn((await params).way, ...source)}</main>`);
}
