import { readPlain } from '../../../lib/loaders';

export async function getServerSideProps({ params }) {
  return { props: { text: await readPlain(params.id) } };
}

export default function Page({ text }) {
  return <main>{text}</main>;
}
