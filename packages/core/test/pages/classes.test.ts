import { classes, Decimal, idOf } from '../data/orm';
import { crowd, openClub } from './members';
import { startSite } from './support';

async function visitShops(config) {
  const context = (req) => ({ shop: idOf(req.headers['x-shop']) });
  const app = (req, res) => res.end(req.headers['x-shop']);
  const site = await startSite(app, { ttl: '1m' }, { context, ...config });
  const answers = [];
  for (const shop of [1, 2, 1, 2]) answers.push(await site.see('/', { 'x-shop': shop }));
  return { site, answers };
}

test('a context is keyed on its instances', async () => {
  const { site, answers } = await visitShops({ classes });
  expect([answers, site.renders]).toEqual([['miss: 1', 'miss: 2', 'hit: 1', 'hit: 2'], 2]);
});

test('the reason against one that is not listed names the option', async () => {
  const { site } = await visitShops({});
  const reason = 'context.shop is a class instance that `classes` does not list';
  expect(site.reasons()).toEqual(Array(4).fill(`unkeyable-context: ${reason}`));
});

test('an instance that `personal` gives joins the key', async () => {
  const render = ({ name, discount }) => `<p>Hello, ${name}</p><p>${discount} off</p>`;
  const personal = ({ user }) => ({ name: user.name, discount: user.discount });
  const members = crowd(16, () => ({ discount: Decimal('0.1') }));
  const club = await openClub(render, { personal }, { classes }, members);
  const other = await club.join({ name: 'Zelda', discount: Decimal('0.2') });
  expect(await club.visitAll(members.slice(0, 2))).toEqual(['hit', 'hit']);
  await club.visit(other);
  expect(club.cache.entries()).toHaveLength(2);
});
