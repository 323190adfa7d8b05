import { connection } from 'next/server';

export default async function Page() {
  await connection();
  return <main>in a dialog</main>;
}
