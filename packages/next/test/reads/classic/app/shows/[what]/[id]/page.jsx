import { cookies, draftMode, headers } from 'next/headers';
import { connection } from 'next/server';
import { readPrice } from '../../../../lib/price';

/** `what` is `nothing`, `draft`, `storage`, `cookie.<name>` or `header.<name>`. */
async function read(what) {
  const [kind, name] = what.split('.');
  if (kind === 'storage') return globalThis.visitors.getStore();
  if (kind === 'cookie') return (await cookies()).get(name)?.value;
  if (kind === 'header') return (await headers()).get(name);
  return kind === 'draft' ? (await draftMode()).isEnabled : undefined;
}

export default async function Page({ params }) {
  await connection();
  return <main>{`${(await read((await params).what)) ?? '-'} ${readPrice()}`}</main>;
}
