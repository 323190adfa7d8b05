import { setImmediate as nextTurn } from 'node:timers/promises';
import { addTags, skipCache } from '@ssr-cache/core';
import { Dependencies } from '../../src/request/dependencies';
import { collectInto } from '../../src/request/scope';

test('what is said after an await reaches its own result and the parent, and no sibling', async () => {
  const page = new Dependencies();
  const [first, second] = [new Dependencies(page), new Dependencies(page)];
  await Promise.all([
    collectInto(first, () => nextTurn().then(() => addTags('a'))),
    collectInto(second, () => nextTurn().then(() => skipCache('down'))),
  ]);
  second.add(['t:b'], 5);

  const refusal = { code: 'skip-cache', detail: 'down' };
  expect(first).toMatchObject({ tags: new Set(['t:a']), expiresAt: Infinity, refusal: undefined });
  expect(second).toMatchObject({ tags: new Set(['t:b']), expiresAt: 5, refusal });
  expect(page).toMatchObject({ tags: new Set(['t:a', 't:b']), expiresAt: 5, refusal });
});
