// The rules by which members share one stored page. Each `visit` is compared with the uncached site.
import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { wrapHandler } from '@ssr-cache/core';
import { createInspector } from '@ssr-cache/core/adapter';
import { crowd, escape, greeting, member, openClub, startClub } from './members';
import { listen, stopClock, until } from './support';

const times = (count, outcome) => Array(count).fill(outcome);
/** `extra` is shown on `/special` alone, so that no check on `/` sees it. */
const onSpecial = (extra) => (user, req, res) =>
  greeting(user, req) + (req.url === '/special' ? extra(user, res) : '');

test.each([
  [{ ttl: '1m' }, 'needs a `ttl`, and a `key`'],
  [{ key: () => 1 }, 'needs a `ttl`, and a `key`'],
  [{ ttl: '1m', key: () => 1, trustKey: true }, 'cannot be used with `trustKey`'],
  [{ ttl: '1m', key: () => 1, personal: {} }, 'must be a function'],
])('`personal` with %j is refused', (rule, fix) => {
  const pages = [{ path: '/', personal: () => ({}), ...rule }];
  expect(() => createServer(wrapHandler(() => {}, { pages }))).toThrow(`[0].personal\` ${fix}`);
});

describe('a page opens', () => {
  test('when sixteen members agree, and then one copy serves them all', async () => {
    const club = await startClub();
    const members = crowd();
    expect(await club.visitAll(members.slice(0, 15))).toEqual(times(15, 'not-open'));
    expect(await club.visit(member({ name: members[0].name }))).toBe('not-open');
    expect(await club.visitAll(members.slice(0, 15))).toEqual(times(15, 'hit'));
    expect(await club.visitAll([members[15], members[15]])).toEqual(['new-member', 'hit']);
    expect(club.cache.entries()).toHaveLength(1);
  });

  test('when three checked members do', async () => {
    const { visitAll, members } = await openClub();

    const outcomes = await visitAll(
      [0, 1, 3, 4].map((index) => members[index]),
      '/other',
    );
    expect(outcomes).toEqual([...times(3, 'not-open'), 'hit']);
  });

  test('not for one person with many cookies', async () => {
    const club = await startClub();
    const [ann] = crowd(1);
    for (let tab = 0; tab < 20; tab++) {
      const cookie = `${ann.headers.cookie}; tab=${randomBytes(16).toString('hex')}`;
      expect(await club.visit(ann, '/', { cookie })).toBe('not-open');
    }
  });

  test('for members who have a short cookie in common', async () => {
    const members = crowd();
    for (const { headers } of members) headers.cookie += '; theme=dark';
    const club = await openClub(undefined, {}, {}, members);
    expect(await club.visit(members[1])).toBe('hit');
  });
});

test('before that, it serves each member their own render, until their data is purged', async () => {
  const club = await startClub(greeting, { tags: ({ user }) => [user.name] });
  const [first, second] = crowd(2);
  expect(await club.visitAll([first, second, first, second])).toEqual([
    'not-open',
    'not-open',
    'hit',
    'hit',
  ]);
  second.name = 'Bert';
  expect(await club.visit(second)).toBe('not-open');
  await club.cache.invalidate({ tags: [first.name] });
  expect(await club.visit(first)).toBe('not-open');
});

describe('what is no string joins the key', () => {
  test.each([
    ['a number', 1, 2],
    ['a boolean', true, false],
    ['the empty string', 'Some', ''],
    ['null', null, undefined],
    ['a date', new Date(1), new Date(2)],
    ['the length of an array', [0], [0, 0]],
    ['which strings are equal', 'Other', 'Vera'],
  ])('%s', async (_name, usual, other) => {
    const render = onSpecial(({ extra }) => (extra === usual ? 'usual' : 'unusual'));
    const personal = ({ user }) => ({ name: user.name, extra: user.extra });
    const members = crowd(16, () => ({ extra: usual }));
    const club = await openClub(render, { personal }, {}, members);
    expect((await club.visitAll(members, '/special')).at(-1)).toBe('hit');
    const vera = await club.join({ name: 'Vera', extra: usual });
    vera.extra = other;
    expect(await club.visit(vera, '/special')).toBe('not-open');
  });

  test.each([
    ['a class instance', () => new URL('http://shop.test')],
    ['too many strings', () => Array.from({ length: 65 }, (_item, index) => `s${index}`)],
    ['a cycle', () => ((loop) => (loop.self = loop))({})],
  ])('%s skips the cache', async (_name, personal) => {
    expect(await (await startClub(greeting, { personal })).visit(crowd(1)[0])).toBe(
      'unkeyable-personal',
    );
  });

  test('a `personal` that fails skips it too', async () => {
    const club = await startClub(greeting, { personal: () => Promise.reject(new Error('Down')) });
    expect(await club.visit(crowd(1)[0])).toBe('error');
  });

  test('one URL has at most 64 shapes', async () => {
    const club = await startClub(greeting, { personal: ({ user }) => [user.name, user.count] });
    const members = Array.from({ length: 65 }, (_item, count) => member({ name: 'Kim', count }));
    expect((await club.visitAll(members)).slice(63)).toEqual(['not-open', 'too-many-variants']);
  });
});

describe('gaps', () => {
  test('are not made of the same letters in another word', async () => {
    const render = (user, req) => `${greeting(user, req)}<p>Annual report</p>`;
    const members = [member({ name: 'Ann' }), ...crowd()];
    const club = await openClub(render, {}, {}, members);
    expect(await club.visitAll(members.slice(0, 3))).toEqual(['mentioned', 'hit', 'hit']);
  });

  test('are found where one name begins another', async () => {
    const members = [member({ name: 'Anna' }), member({ name: 'Ann' }), ...crowd(14)];
    const club = await openClub(greeting, {}, {}, members);
    expect(await club.visitAll(members.slice(0, 3))).toEqual(times(3, 'hit'));
  });

  test('are filled in headers, and in gzip whatever their length', async () => {
    const render = (user, req, res) => {
      res.setHeader('X-Member', `name=${user.name}`).setHeader('ETag', `"${user.name}"`);
      return `${greeting(user, req)}${greeting(user, req)}`;
    };
    const club = await openClub(render);
    const gzip = { 'accept-encoding': 'gzip' };
    for (const who of club.members) expect(await club.visit(who, '/', gzip)).toBe('hit');
    const { headers } = await club.get('/', { ...club.members[1].headers, ...gzip });
    expect([headers['content-encoding'], headers.etag]).toEqual(['gzip', undefined]);
  });

  test('lie beside those of nonces', async () => {
    const before = (req, res) =>
      res.setHeader('Content-Security-Policy', `script-src 'nonce-${req.headers['x-real-ip']}'`) &&
      (req.nonce = req.headers['x-real-ip']);
    const render = ({ name }, { nonce }) =>
      `<script nonce="${nonce}">${name}${nonce}</script>${name}`;
    const club = await startClub(render, {}, { before });
    const outcomes = [];
    const members = crowd();
    for (const who of [...members, ...members]) {
      const headers = { 'x-real-ip': randomBytes(12).toString('hex'), 'accept-encoding': 'gzip' };
      outcomes.push(await club.visit(who, '/', headers));
    }
    expect(outcomes.slice(16)).toEqual(times(16, 'hit'));
  });

  test('are not made for a field that all members had in common', async () => {
    const render = onSpecial(({ plan }) => (plan === 'Basic' ? 'Upgrade now' : 'Thank you'));
    const personal = ({ user: { name, plan } }) => ({ name, plan });
    const members = crowd(16, () => ({ plan: 'Basic' }));
    const club = await openClub(render, { personal }, {}, members);
    await club.visitAll(members, '/special');
    // So many plans are seen that only the pin stands in the way.
    await club.visitAll(crowd(16, (index) => ({ plan: `basic${index}` })));
    expect(await club.visit(await club.join({ name: 'Vera', plan: 'BAsic' }), '/special')).toBe(
      'members-differ',
    );
  });
});

test.each([
  ...['<', '>', '&', '"', "'", '`', '\\', '\n', '\x85', '\u2028', '\u2029', '\ud800'].map(
    (mark) => `A${mark}b`,
  ),
  ...['$1', ' JavaScript:alert(1)', 'A'.repeat(513)],
])('a member called %j is rendered', async (name) => {
  const { visit, join } = await openClub();
  expect(await visit(await join({ name }))).toBe('unsafe-value');
});

describe('a page serves only values like those that it has seen', () => {
  test.each([
    ['their length', (name) => name.slice(0, 7), 'Wilhelmina'],
    ['their kinds of character', encodeURIComponent, 'Mary Jo'],
    ['letters beyond ASCII', encodeURIComponent, 'Zoë'],
    ['the kind of the first', (name) => name[0].toUpperCase() + name.slice(1), 'vEra'],
  ])('by %s', async (_name, show, name) => {
    const club = await openClub(onSpecial((user) => show(user.name)));
    expect((await club.visitAll(club.members, '/special')).at(-1)).toBe('hit');
    expect(await club.visit(await club.join({ name }), '/special')).toBe('members-differ');
  });

  test.each([
    ['the start that they shared', (name) => name[0], ['Kim', 'Karla', 'Kaspar'], 'Vera'],
    ['the end that they shared', (name) => name.at(-1), ['Eva', 'Karla', 'Tamara'], 'Sven'],
    ['the length that they shared', (name) => name.length, ['Karla', 'Edwin', 'Rufus'], 'Vera'],
  ])('by %s', async (_name, show, names, other) => {
    const club = await openClub(onSpecial((user) => `[${show(user.name)}]`));
    const members = [];
    for (const name of names) members.push(await club.join({ name }));
    expect((await club.visitAll([...members, members[0]], '/special')).at(-1)).toBe('hit');
    expect(await club.visit(await club.join({ name: other }), '/special')).toBe('members-differ');
  });

  test('by which of them held another', async () => {
    const personal = ({ user: { name, address } }) => ({ name, address });
    const members = crowd().map((who) => Object.assign(who, { address: `${who.name}@a.test` }));
    const club = await openClub(
      onSpecial(({ name }) => `${name}@a.test`),
      { personal },
      {},
      members,
    );
    expect((await club.visitAll(members, '/special')).at(-1)).toBe('hit');
    const vera = await club.join({ name: 'Vera', address: 'Info@a.test' });
    expect(await club.visit(vera, '/special')).toBe('members-differ');
  });

  test('by how one was made of others', async () => {
    const personal = ({ user: { name, last, full } }) => ({ name, last, full });
    const lastOf = (index) =>
      `${'BCDFGHJKLNPRSTWZ'[index]}a${'rnstlk'[index % 6]}${'iou'[index % 3]}`;
    const members = crowd(16, (index) => ({ last: lastOf(index) }));
    for (const each of members) each.full = `${each.name} ${each.last}`;
    const club = await openClub(
      onSpecial(({ name, last }) => `To ${name} ${last}`),
      { personal },
      {},
      members,
    );
    expect((await club.visitAll(members, '/special')).at(-1)).toBe('hit');
    const yuki = await club.join({ name: 'Yuki', last: 'Sato', full: 'Sato Yuki' });
    expect(await club.visit(yuki, '/special')).toBe('members-differ');
  });

  test('and only the very same while a field has few', async () => {
    const roles = ['reader', 'guests', 'editor'];
    const personal = ({ user: { name, role } }) => ({ name, role });
    const members = crowd(16, (index) => ({ role: roles[index % 2] }));
    const render = onSpecial(({ role }) => (role === 'editor' ? '<button>Edit</button>' : ''));
    const club = await openClub(render, { personal }, {}, members);
    expect((await club.visitAll(members, '/special')).at(-1)).toBe('hit');
    expect(await club.visit(await club.join({ name: 'Vera', role: 'editor' }), '/special')).toBe(
      'members-differ',
    );
  });

  test('a render that agrees widens that', async () => {
    const { visit, join, members, visitAll } = await openClub();
    await visitAll(members, '/other');
    const [mary, anne] = [await join({ name: 'Mary Jo' }), await join({ name: 'An Lu' })];
    expect(await visitAll([mary, anne], '/other')).toEqual(['new-value', 'hit']);
    expect(await visit(mary, '/other')).toBe('hit');
  });

  test('a header is filled with ASCII alone', async () => {
    const render = (user, req, res) => {
      res.setHeader('X-Member', user.name.replace(/[^\0-\xff]/g, '?'));
      return greeting(user, req);
    };
    const club = await openClub(onSpecial((user, res) => render(user, { url: '' }, res)));
    await club.visitAll([...club.members, await club.join({ name: 'Zoë' })], '/special');
    expect(await club.visit(await club.join({ name: 'Mił' }), '/special')).toBe('members-differ');
  });
});

describe('a page that mentions a member', () => {
  const note = onSpecial(({ name }) => `By Vera${name === 'Vera' ? ' <button>Edit</button>' : ''}`);

  test.each(['last', 'first'])('is rendered for them, if they come %s', async (order) => {
    const club = await openClub(note);
    const vera = await club.join({ name: 'Vera' });
    if (order === 'first') await club.visit(vera, '/special');
    await club.visitAll(club.members, '/special');
    expect(await club.visitAll([vera, vera, club.members[1]], '/special')).toEqual([
      'mentioned',
      'mentioned',
      'hit',
    ]);
    expect(club.mismatches()).toEqual([]);
  });
});

describe('a member is checked', () => {
  const withStaffBar = (user, req) =>
    greeting(user, req) + (user.isStaff ? '<nav>Staff</nav>' : '');

  test('by their first request', async () => {
    const { visitAll } = await openClub();
    const vera = member({ name: 'Vera' });
    expect(await visitAll([vera, vera])).toEqual(['new-member', 'hit']);
  });

  test('not if their layout differs, which closes nothing', async () => {
    const club = await openClub(withStaffBar);
    const staff = member({ name: 'Vera', isStaff: true });
    expect(await club.visitAll([staff, staff, club.members[0]])).toEqual([
      'members-differ',
      'members-differ',
      'hit',
    ]);
    expect(club.mismatches()).toMatchObject([{ reason: expect.stringContaining('<nav>Staff') }]);
  });

  test('for half an hour', async () => {
    const clock = stopClock();
    const { visitAll, members } = await openClub();
    clock.advance(30 * 60_000);
    expect(await visitAll([members[0], members[0]])).toEqual(['new-member', 'hit']);
  });

  test('until their own write, which also renews the pages that it touched', async () => {
    const clock = stopClock();
    let title = 'Old';
    const render = (user, req, res) => {
      if (req.method === 'POST') res.writeHead(303, { location: '/note' });
      return withStaffBar(user, req) + (req.url === '/note' ? title : '');
    };
    const club = await openClub(render);
    await club.visitAll(club.members, '/note');
    clock.advance(1000);
    title = 'New';
    const [author] = club.members;
    const { headers } = await club.get('/save', author.headers, { method: 'POST' });
    author.headers.cookie += `; ${headers['set-cookie'][0].split(';')[0]}`;
    expect(await club.visit(author)).toBe('own-write');
    clock.advance(6000);
    expect(await club.visitAll([author, author])).toEqual(['new-member', 'hit']);
    expect(await club.visit(author, '/note')).not.toBe('hit');
    expect(club.mismatches()).toEqual([]);
  });

  test('until a purge of what only their render has used', async () => {
    const tags = ({ user }) => [`user:${user.name}`];
    const club = await openClub(withStaffBar, { tags });
    const vera = await club.join({ name: 'Vera' });
    expect(await club.visit(vera)).toBe('hit');
    vera.isStaff = true;
    await club.cache.invalidate({ tags: ['user:Vera'] });
    expect(await club.visitAll([vera, club.members[0]])).toEqual(['members-differ', 'hit']);
    club.members[1].isStaff = true;
    await club.cache.invalidate({ tags: [`user:${club.members[1].name}`] });
    expect(await club.visit(club.members[1])).toBe('members-differ');
  });

  test.each([
    ['/a.data?_routes=a', 'new-member'],
    ['/a.data', 'hit'],
  ])('for documents and data apart: after a document, %s is a %s', async (path, outcome) => {
    const render = (user, req, res) => {
      if (!req.url.includes('.data')) return withStaffBar(user, req);
      res.setHeader('Content-Type', 'text/x-script');
      return `["${user.name}"]`;
    };
    const club = await openClub(render, {}, { framework: 'react-router' });
    await club.visitAll(club.members, path);
    expect(await club.visit(await club.join({ name: 'Vera' }), path)).toBe(outcome);
    const staff = member({ name: 'Uwe', isStaff: true });
    expect(await club.visitAll([staff, staff], path)).toEqual(['new-member', 'hit']);
    expect(await club.visit(staff)).toBe('members-differ');
  });
});

describe('a member who differs', () => {
  const wishList = onSpecial(({ likesIt }) => (likesIt ? '♥' : '♡'));

  test('from an open page gets no hit on it, even once checked elsewhere', async () => {
    const club = await openClub(wishList);
    await club.visitAll(club.members, '/special');
    const vera = member({ name: 'Vera', likesIt: true });
    await club.visit(vera, '/special');
    expect(await club.visitAll([vera, vera])).toEqual(['new-member', 'hit']);
    expect(await club.visitAll([vera, club.members[0]], '/special')).toEqual([
      'members-differ',
      'hit',
    ]);
  });

  test('closes the page if they are checked, until it is purged', async () => {
    const club = await openClub(wishList, { staleWhileRevalidate: '1h' });
    const [first, ...others] = club.members;
    await club.visitAll([first, await club.join({ name: 'Vera', likesIt: true })], '/special');
    expect(await club.visitAll(others, '/special')).toEqual(times(15, 'members-differ'));
    expect(club.mismatches()).toHaveLength(1);
    await club.cache.invalidate({ paths: ['/special'], soft: true });
    expect((await club.visitAll(others, '/special')).at(-1)).toBe('hit');
  });

  test('by an answer that may not be stored closes it too', async () => {
    const club = await openClub(
      onSpecial((user, res) => (user.isPrivate && res.setHeader('Cache-Control', 'private'), '')),
    );
    const vera = await club.join({ name: 'Vera', isPrivate: true });
    await club.visitAll([club.members[0], vera, ...club.members], '/special');
    expect(await club.visit(vera, '/special')).not.toBe('hit');
  });

  test('is found by `verify`', async () => {
    const club = await openClub(wishList, {}, { verify: 1 });
    expect((await club.visitAll(club.members, '/special')).at(-1)).toBe('verify');
    const vera = await club.join({ name: 'Vera', likesIt: true });
    expect(await club.visitAll([vera, club.members[0]], '/special')).toEqual(
      times(2, 'members-differ'),
    );
  });
});

describe.each([401, 403, 404, 302])('a member who is turned away with a %i', (status) => {
  const guarded = onSpecial((user, res) => ((res.statusCode = user.isOutsider ? status : 200), ''));

  test.each(['before', 'after'])('%s another is given the page stops the rule', async (order) => {
    const club = await openClub(guarded);
    const visitors = [await club.join({ name: 'Vera', isOutsider: true }), club.members[0]];
    await club.visitAll(order === 'before' ? visitors : visitors.toReversed(), '/special');
    expect(await club.visit(club.members[1])).toBe('access-check');
    expect(await club.visitAll([...club.members, ...visitors], '/special')).toEqual([
      ...times(16, 'access-check'),
      ...times(2, 'access-check'),
    ]);
    expect([await club.visit(club.members[0]), club.mismatches().length]).toEqual([
      'access-check',
      1,
    ]);
    await club.cache.clear();
    expect((await club.visitAll([...club.members, club.members[0]])).at(-1)).toBe('hit');
  });
});

describe('a rule goes on', () => {
  async function shopWith(statusOf) {
    const club = await openClub((user, req, res) => {
      res.statusCode = req.url === '/' ? 200 : statusOf(req);
      return greeting(user, req);
    });
    const goesOn = async () => (await club.visitAll([...club.members, club.members[0]])).at(-1);
    return Object.assign(club, { goesOn });
  }

  test.each([
    ['made', 404, 200],
    ['deleted', 200, 404],
  ])('if a page is %s, and purged', async (change, before, after) => {
    let status = before;
    const club = await shopWith(() => status);
    await club.visit(club.members[0], '/hat');
    status = after;
    if (change === 'made') await club.cache.invalidate({ tags: ['hats'] });
    await club.visit(club.members[1], '/hat');
    if (change === 'deleted') await club.cache.invalidate({ paths: ['/hat'] });
    expect(await club.goesOn()).toBe('hit');
  });

  test.each([
    [400, '/hat'],
    [404, '/hat?utm_source=x'],
  ])('after a %i for %s', async (status, url) => {
    let answers = 0;
    const club = await shopWith(() => (++answers > 2 ? status : 200));
    await club.visit(club.members[0], '/hat');
    await club.visit(club.members[1], url);
    expect(await club.goesOn()).toBe('hit');
  });
});

describe('a page is not closed', () => {
  test('by two visits from a newsletter', async () => {
    const club = await openClub();
    await club.visitAll(club.members.slice(0, 2), '/sale?utm_source=news');
    expect((await club.visitAll(club.members, '/sale')).at(-1)).toBe('hit');
  });

  test('by a part that is ready in time for some, and streamed to others', async () => {
    const streamed =
      '<!--$?--><template id="B:0"></template><!--/$--><script>$RC("B:0","S:0")</script>';
    const club = await openClub(
      onSpecial(({ isSlow }) => (isSlow ? streamed : '<!--$--><!--/$-->')),
    );
    const slow = [
      await club.join({ name: 'Vera', isSlow: true }),
      await club.join({ name: 'Wim', isSlow: true }),
    ];
    const outcomes = await club.visitAll(
      [...slow, ...club.members.slice(0, 2), slow[0], ...club.members],
      '/special',
    );
    expect([outcomes[4], outcomes.at(-1), club.mismatches()]).toEqual([
      'streamed-otherwise',
      'hit',
      [],
    ]);
  });
});

test('a redirect that an input explains is no access check', async () => {
  const render = (user, req, res) => {
    if (req.headers['accept-language'] === 'fr') res.writeHead(302, { location: '/fr' });
    return greeting(user, req);
  };
  const club = await startClub(render);
  const members = crowd();
  const french = { 'accept-language': 'fr' };
  await club.visit(members[0], '/', french);
  await club.visitAll(members);
  await club.visit(members[1], '/', french);
  expect(await club.visit(members[2])).toBe('hit');
});

describe('guests', () => {
  test('share a page with a token that is made for each', async () => {
    const context = (req) => ({ token: req.headers['x-token'] });
    const render = (_user, req) => `<input value="${escape(req.headers['x-token'])}">`;
    const club = await startClub(render, { personal: ({ token }) => token }, { context });
    const outcomes = [];
    for (let guest = 0; guest < 20; guest++) {
      outcomes.push(await club.visit({}, '/', { 'x-token': `${guest % 10}abc${10 + guest}` }));
    }
    expect(outcomes).toEqual([...times(16, 'not-open'), ...times(4, 'hit')]);
  });

  test.each([[{ name: undefined }], [{ name: 'guest' }]])('with %j hit at once', async (values) => {
    const { visitAll } = await startClub(greeting, { personal: () => values });
    expect((await visitAll([{}, {}])).at(-1)).toBe('hit');
  });
});

describe('a stale page', () => {
  async function refreshed(change) {
    const clock = stopClock();
    let price = 1;
    const render = (user, req) => `${greeting(user, req)}${price} €`;
    const club = await openClub(render, { ttl: '1m', staleWhileRevalidate: '1h' });
    clock.advance(61_000);
    price += change;
    const { renders, members } = club;
    expect((await club.get('/', members[0].headers)).outcome).toBe('hit');
    await until(() => club.renders > renders);
    return club.visitAll([members[1], members[3], members[4]]);
  }

  test('stays open if its refresh agrees', async () => {
    expect(await refreshed(0)).toEqual(times(3, 'hit'));
  });

  test('needs its three members again if not', async () => {
    expect(await refreshed(1)).toEqual(['not-open', 'not-open', 'hit']);
  });
});

test('the inspector says how far a page is, and shows no value', async () => {
  const personal = ({ user: { name } }) => ({ user: { name, plan: 'basic' }, count: 0 });
  const club = await openClub(greeting, { personal });
  await club.visitAll(club.members.slice(0, 2), '/other');
  const inspector = await listen(createInspector(club.cache, { authorize: () => true }));
  const { text } = await inspector.get();
  expect(text).toContain(
    '2 of 3 members agree. Filled in: user.name. Pinned: user.plan. In the key: count.',
  );
  expect(text).toContain('not-open');
  expect(text).not.toMatch(/Bertram|basic/);
});
