import { read } from '../../lib/origin';

export default function Rest({ text }) {
  return <main>{text}</main>;
}

export const getServerSideProps = async ({ params }) => ({
  props: { text: await read(params.rest.join('-')) },
});
