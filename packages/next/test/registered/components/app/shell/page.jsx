import { Suspense } from 'react';
import { title } from '../../lib/cached';

const Query = async ({ searchParams }) => <aside>{(await searchParams).q}</aside>;

export default async function Shell(props) {
  return (
    <>
      <main>{await title('shell')}</main>
      <Suspense>
        <Query {...props} />
      </Suspense>
    </>
  );
}
