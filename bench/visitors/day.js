// A seeded day of requests. The shares are assumptions about a shop, and are measured nowhere.
const REQUESTS = 5000;
const URLS = 200;
const VISITORS = 1500;
const SHARES = { loggedIn: 0.1, bots: 0.08, phones: 0.55, thirdPartyCookies: 0.7, clickIds: 0.15 };
const LANGUAGES = [
  'en-US,en;q=0.9',
  'en-GB,en;q=0.9',
  'de-DE,de;q=0.9,en;q=0.8',
  'fr-FR,fr;q=0.9',
  'en',
  'de',
  'fr-CA,fr;q=0.9,en;q=0.8',
  'es-ES,es;q=0.9',
];
const COOKIES = ['_ga', '_fbp', 'AWSALB', '__cf_bm', 'ajs_anonymous_id', 'OptanonConsent'];
const CLICK_IDS = ['gclid', 'fbclid', 'msclkid', 'ttclid', 'srsltid', 'utm_content'];
const BOTS = ['Googlebot/2.1', 'bingbot/2.0', 'AhrefsBot/7.0', 'Applebot/0.1'];

function createRandom(seed) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Gives a function that draws a rank below `count`. The first is twice as likely as the second. */
function zipf(count, random) {
  let total = 0;
  const bounds = Array.from({ length: count }, (_, rank) => (total += 1 / (rank + 1)));
  return () => {
    const drawn = random() * total;
    return bounds.findIndex((bound) => bound >= drawn);
  };
}

/** The same day, with or without the consent cookie, whose value is each visitor's own. */
function createDay({ hasConsent }) {
  const random = createRandom(20260101);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const token = () => random().toString(36).slice(2);
  const [page, build, language] = [URLS, 300, LANGUAGES.length].map((count) => zipf(count, random));

  function userAgent() {
    if (random() < SHARES.bots) return `Mozilla/5.0 (compatible; ${pick(BOTS)})`;
    const [system, mobile] =
      random() < SHARES.phones
        ? ['Linux; Android 14', 'Mobile ']
        : ['Windows NT 10.0; Win64; x64', ''];
    return `Mozilla/5.0 (${system}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.${7000 + build()}.0 ${mobile}Safari/537.36`;
  }

  function visitor(_, id) {
    const names = random() < SHARES.thirdPartyCookies ? COOKIES.filter(() => random() < 0.5) : [];
    const pairs = names.map((name) => `${name}=${token()}`);
    const cookies = pairs.filter((pair) => hasConsent || !pair.startsWith('OptanonConsent'));
    if (random() < SHARES.loggedIn) cookies.push(`sid=user${id}`);
    const headers = {
      host: 'shop.test',
      'user-agent': userAgent(),
      'accept-language': LANGUAGES[language()],
    };
    return cookies.length > 0 ? { ...headers, cookie: cookies.join('; ') } : headers;
  }

  const visitors = Array.from({ length: VISITORS }, visitor);
  return Array.from({ length: REQUESTS }, () => {
    const query = random() < SHARES.clickIds ? `?${pick(CLICK_IDS)}=${token()}` : '';
    return { path: `/products/${page()}${query}`, headers: pick(visitors) };
  });
}

module.exports = { createDay };
