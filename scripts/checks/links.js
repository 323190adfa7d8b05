const { existsSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { withoutFences } = require('./fences');

const INLINE_CODE = /`[^`\n]*`/g;
const LINK = /\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)/g;
const HAS_SCHEME = /^([a-z][a-z+]*:|\/\/)/i;

const proseOf = (path) => withoutFences(readFileSync(path, 'utf8'));

/** As GitHub makes them from headings. */
function anchorsOf(path) {
  const anchors = new Set();
  for (const [, heading] of proseOf(path).matchAll(/^#+ +(.*)$/gm)) {
    const words = heading.replace(/\]\([^)]*\)/g, '').toLowerCase();
    const slug = words.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

function faultOf(link, page) {
  const [file, anchor] = link.split('#').map(decodeURIComponent);
  const target = file ? join(dirname(page), file) : page;
  if (!existsSync(target)) return 'no such file';
  if (anchor && target.endsWith('.md') && !anchorsOf(target).has(anchor)) return 'no such heading';
  return undefined;
}

/** The relative links of a Markdown file that lead nowhere. */
function brokenLinks(page) {
  const lines = proseOf(page).replace(INLINE_CODE, '').split('\n');
  return lines.flatMap((text, index) =>
    [...text.matchAll(LINK)].flatMap((match) => {
      const link = match[1] ?? match[2];
      const fault = HAS_SCHEME.test(link) ? undefined : faultOf(link, page);
      return fault ? [{ line: index + 1, message: `${link}: ${fault}` }] : [];
    }),
  );
}

module.exports = { brokenLinks };
