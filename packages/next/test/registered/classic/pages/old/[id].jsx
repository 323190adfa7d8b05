import { cached } from '@ssr-cache/core/react';
import { useRouter } from 'next/router';
import { readCached } from '../../lib/origin';

const Title = cached(({ text }) => <main>{text}</main>, { name: 'Title' });

export default function Old({ text }) {
  return (
    <div lang={useRouter().locale}>
      <Title text={text} />
    </div>
  );
}

export const getServerSideProps = async ({ params }) => ({
  props: { text: await readCached(params.id) },
});
