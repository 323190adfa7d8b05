import { load } from '../../../../lib/personal';

export async function GET(_request, { params }) {
  return new Response(`<main>${await load((await params).id)}</main>`);
}
