import { load } from '../../../lib/personal';

export const dynamic = 'force-static';

export default async function Page({ params }) {
  return <main>{await load((await params).id)}</main>;
}
