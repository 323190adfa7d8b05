import { readCached, whoAsks } from '../../../lib/origin';

export const revalidate = 3600;
export const generateStaticParams = () => [];

export default async function Isr({ params }) {
  await whoAsks();
  return <main>{await readCached((await params).id)}</main>;
}
