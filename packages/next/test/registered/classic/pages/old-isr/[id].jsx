import { read, whoAsks } from '../../lib/origin';

export default function OldIsr({ text }) {
  return <main>{text}</main>;
}

export const getStaticPaths = () => ({
  paths: ['built', 'brief-built'].map((id) => ({ params: { id } })),
  fallback: 'blocking',
});

export async function getStaticProps({ params: { id } }) {
  await whoAsks();
  return { props: { text: await read(id) }, revalidate: id.startsWith('brief') ? 1 : 3600 };
}
