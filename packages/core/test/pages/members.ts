// A site whose members share pages through `personal`, and the same site with no cache.
import { createHash } from 'node:crypto';
import { essence, expectReasons, listen, LONG_TEXT, startSite } from './support';

const NAMES = [
  ...['Bertram', 'Cy', 'Dolores', 'Edgar', 'Fay', 'Gustavo', 'Hilde', 'Ivo', 'Jasper', 'Kim'],
  ...['Lorna', 'Mo', 'Nadia', 'Otto', 'Priya', 'Quinn', 'Rolf', 'Sven', 'Tara', 'Uwe', 'Vera'],
  ...['Wim', 'Xena', 'Yusuf', 'Zoe'],
];

export const escape = (text) =>
  String(text).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

export const greeting = ({ name }, req) => `<p>Hello, ${escape(name)}</p><h1>${req.url}</h1>`;

/** The members of all sites, by their session. */
const sessions = new Map();

/** `fields` may hold anything that the app knows of them. */
export function member(fields) {
  const session = createHash('sha256').update(`${sessions.size}`).digest('hex');
  sessions.set(session, fields);
  return Object.assign(fields, { headers: { cookie: `session=${session}` } });
}

export function crowd(count = 16, more = (_index) => ({})) {
  return NAMES.slice(0, count).map((name, index) => member({ name, ...more(index) }));
}

export function memberOf(req) {
  return sessions.get(/session=(\w+)/.exec(req.headers.cookie)?.[1]) ?? {};
}

/** `render` gives the body for a member. It may set the status and headers on `res`. */
export async function startClub(render = greeting, rule = {}, { before, ...config } = {}) {
  const signIn = (req, res) => {
    req.user = memberOf(req);
    before?.(req, res);
  };
  const app = (req, res) => {
    res.setHeader('Content-Type', 'text/html; charset=utf-8');
    res.end(Buffer.from(render(req.user, req, res) + LONG_TEXT));
  };
  const personal = ({ user }) => ({ name: user.name });
  const site = await startSite(
    app,
    { ttl: '1h', key: () => 'member', personal, ...rule },
    { context: (req) => ({ user: req.user }), verify: 0, before: signIn, ...config },
  );
  const uncached = await listen((req, res) => {
    signIn(req, res);
    app(req, res);
  });

  const checkReason = expectReasons();

  /** Gives `hit` or the reason against, once it has seen that the answer is the uncached one. */
  async function visit(who, path = '/', more = {}) {
    const headers = { ...who.headers, ...more };
    const [renders, seen] = [site.renders, site.events.length];
    const answer = await site.get(path, headers);
    checkReason(path, answer);
    const rendered = site.renders - renders;
    const comparable = (each) => {
      const { vary, 'content-encoding': coding, ...rest } = essence(each).headers;
      return { status: each.status, text: each.text, headers: rest };
    };
    expect(comparable(answer)).toEqual(comparable(await uncached.get(path, headers)));
    if (answer.outcome === 'hit') return rendered === 0 ? 'hit' : 'hit and refresh';
    const event = site.events.slice(seen).find(({ type }) => type === 'miss' || type === 'bypass');
    return event.reason?.split(':')[0] ?? 'miss';
  }

  async function visitAll(members, path = '/') {
    const outcomes = [];
    for (const who of members) outcomes.push(await visit(who, path));
    return outcomes;
  }

  const mismatches = () => site.events.filter(({ type }) => type === 'mismatch');
  return Object.assign(site, { visit, visitAll, mismatches });
}

/** A club in which `/` is open, and `members` are checked. */
export async function openClub(render?, rule?, config?, members = crowd()) {
  const club = await startClub(render, rule, config);
  await club.visitAll(members);
  /** Checks a newcomer on `/`. */
  const join = async (fields) => {
    const who = member(fields);
    await club.visit(who);
    return who;
  };
  return Object.assign(club, { members, join });
}
