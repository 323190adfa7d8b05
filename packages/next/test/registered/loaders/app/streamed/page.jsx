import { setTimeout as sleep } from 'node:timers/promises';
import { Suspense } from 'react';
import { read } from '../../lib/origin';

async function Inner({ text }) {
  await sleep(100);
  return <p>{text}</p>;
}

async function Part({ name }) {
  const text = await read(name);
  return (
    <section>
      <Suspense fallback="soon">
        <Inner text={text} />
      </Suspense>
    </section>
  );
}

export default async function Streamed({ searchParams }) {
  const { id } = await searchParams;
  return ['left', 'right'].map((side) => (
    <Suspense key={side} fallback="loading">
      <Part name={`${side}-${id}`} />
    </Suspense>
  ));
}
