import { load, session } from '../../../lib/personal';

export default async function Page({ params }) {
  // As a layout would, so that a loader finds it in React's cache.
  await session();
  return <main>{await load((await params).id)}</main>;
}
