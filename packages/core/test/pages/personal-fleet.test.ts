// Two processes that share members' pages, and what they know of them, through a real store.
import { brotliDecompressSync } from 'node:zlib';
import { engineOf } from '@ssr-cache/core/adapter';
import { describeWith } from '#test/programs';
import { BACKENDS, useBackend } from '../stores/backends';
import { tap } from '../stores/support';
import { crowd, greeting, member, startClub } from './members';

for (const name of ['ioredis', 'memcache-client']) {
  describeWith(...BACKENDS[name].programs)(`through ${name}`, () => {
    const running = useBackend(BACKENDS[name]);

    async function openFleet(extra = (_user, _res) => '') {
      const store = tap(running.store);
      const config = { store, version: `${Math.random()}`, syncInterval: '1h', storeTimeout: '5s' };
      const render = (user, req, res) =>
        greeting(user, req) + (req.url === '/special' ? extra(user, res) : '');
      const sites = [await startClub(render, {}, config), await startClub(render, {}, config)];
      const engines = sites.map(({ cache }) => engineOf(cache));

      async function visit(site, who, path = '/') {
        for (const engine of engines) await engine.catchUp();
        const outcome = await sites[site].visit(who, path);
        await engines[site].flush();
        return outcome;
      }
      async function inTurn(members, path) {
        const outcomes = [];
        for (const [turn, who] of members.entries())
          outcomes.push(await visit(turn % 2, who, path));
        return outcomes;
      }
      const members = crowd();
      await inTurn(members, '/');
      return { sites, store, members, visit, inTurn };
    }

    test('their members add up, and each is checked once', async () => {
      const { visit, members } = await openFleet();
      const vera = member({ name: 'Vera' });
      expect([await visit(0, members[1]), await visit(1, members[0])]).toEqual(['hit', 'hit']);
      expect([await visit(0, vera), await visit(1, vera)]).toEqual(['new-member', 'hit']);
    });

    test('a purge reaches both', async () => {
      const { sites, visit, members } = await openFleet();
      expect(await visit(0, members[0])).toBe('hit');
      await sites[1].cache.invalidate({ paths: ['/'] });
      expect(await visit(0, members[0])).toBe('not-open');
    });

    test('the store holds no name that can be read', async () => {
      const { store } = await openFleet();
      const values = store.calls.filter(([method]) => method === 'set').map((call) => call[2]);
      const bodies = values.filter((value) => value.includes('ssr1'));
      expect(bodies.length).toBeGreaterThan(16);
      for (const value of bodies) {
        const clear = value.subarray(36 + value.readUInt32BE(32));
        expect(clear.length > 0 ? String(brotliDecompressSync(clear)) : '').toBe('');
      }
    });

    test('a member who differs in one gets no hit in the other', async () => {
      const { visit, inTurn, members } = await openFleet(({ likesIt }) => (likesIt ? '♥' : '♡'));
      await inTurn(members, '/special');
      const vera = member({ name: 'Vera', likesIt: true });
      await visit(0, vera, '/special');
      await visit(1, vera);
      expect(await inTurn([members[0], vera, vera, members[1]], '/special')).toEqual([
        'hit',
        'members-differ',
        'members-differ',
        'hit',
      ]);
    });

    test('a page that one closes is closed in the other', async () => {
      const { visit, inTurn, members } = await openFleet(({ name }) => name.slice(0, 7));
      await inTurn(members, '/special');
      const long = member({ name: 'Wilhelmina' });
      await visit(0, long);
      await visit(0, long, '/special');
      expect(await visit(1, members[0], '/special')).toBe('members-differ');
    });

    test('so is a rule with an access check', async () => {
      const guard = (user, res) => ((res.statusCode = user.isOutsider ? 403 : 200), '');
      const { visit, members } = await openFleet(guard);
      expect(await visit(0, members[0])).toBe('hit');
      await visit(0, member({ name: 'Vera', isOutsider: true }), '/special');
      await visit(1, members[0], '/special');
      expect(await visit(0, members[0])).toBe('access-check');
    });
  });
}
