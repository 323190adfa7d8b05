// The entries of a framework's own caches are dated from their request's look-up.
import { appTag, engineOf, FrameworkData, RequestState, runInScope } from '@ssr-cache/core/adapter';
import { setUp } from './support';

test.each([
  ['before', undefined],
  ['after', { code: 'invalidated' }],
])('a purge %s the look-up gives %j', async (when, refusal) => {
  const { cache } = setUp(() => {});
  const engine = engineOf(cache);
  const data = new FrameworkData(engine, 'next-fetch');
  const request = new RequestState();
  const steps = [() => cache.invalidate({ tags: ['hat'] }), () => data.get('hat')];
  await runInScope({ request, engine, sequence: request.sequence }, async () => {
    for (const step of when === 'before' ? steps : steps.toReversed()) await step();
    const terms = { tags: [appTag('hat')], freshUntil: Infinity, staleMs: 0 };
    expect(data.set('hat', 'Hat', terms)).toEqual(refusal);
  });
});
