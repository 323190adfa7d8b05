import { whoIn } from '../../lib/old-ways';

export function getServerSideProps({ req, params }) {
  return { props: { who: whoIn(params.way, req) } };
}

export default function Page({ who }) {
  return <main>{who}</main>;
}
