import { readCached } from '../../lib/origin';

export const dynamic = 'force-dynamic';

const PIXEL = 'R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7';

export async function GET() {
  await readCached('picture');
  return new Response(Buffer.from(PIXEL, 'base64'), { headers: { 'content-type': 'image/gif' } });
}
