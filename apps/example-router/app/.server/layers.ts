const LEVELS = ['off', 'data', 'components', 'pages', 'personal'];

const level = LEVELS.indexOf(process.env.CACHING || 'personal');
if (level === -1) throw new Error(`CACHING must be one of: ${LEVELS.join(', ')}.`);

/** Which caches are on, so that they can be compared. A real shop would have them all. */
export const layers = {
  data: level >= 1,
  components: level >= 2,
  pages: level >= 3,
  personal: level >= 4,
};
