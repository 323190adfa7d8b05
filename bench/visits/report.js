// Prints the results.

const SHOWN_DIFFERENCES = 10;

const round = (number, digits = 1) => Number(number.toFixed(digits));
const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);

function cpuRow(blocks) {
  const visits = sum(blocks, (block) => block.visits);
  const ms = (side, part) => sum(blocks, (block) => block[side][part]) / visits / 1000;
  const total = (side) => ms(side, 'replicas') + ms(side, 'redis');
  const outcomes = blocks.flatMap((block) => block.outcomes);
  const hits = outcomes.filter(({ outcome }) => outcome === 'hit');
  return {
    visits,
    'hits %': round((100 * hits.length) / outcomes.length),
    'uncached ms a visit': round(total('uncached')),
    'cached ms a visit': round(total('cached')),
    'of it Redis': round(ms('cached', 'redis')),
    'times cheaper': round(total('uncached') / total('cached'), 2),
  };
}

function printCpu(blocks) {
  const secondHalf = blocks.slice(Math.floor(blocks.length / 2));
  console.table({ 'from empty': cpuRow(blocks), 'second half': cpuRow(secondHalf) });
}

/** One row for each kind of request and its outcome. */
function printGroups(items, rowOf) {
  const groups = new Map();
  for (const item of items) {
    const name = `${item.kind}: ${item.outcome}`;
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(item);
  }
  const names = [...groups.keys()].sort();
  console.table(Object.fromEntries(names.map((name) => [name, rowOf(groups.get(name))])));
}

function printOutcomes(blocks) {
  const outcomes = blocks.flatMap((block) => block.outcomes);
  printGroups(outcomes, (group) => ({ requests: group.length }));
}

function printKinds(samples, visits) {
  console.log("The replicas' CPU in a warm visit, one request at a time, with the cost of asking:");
  printGroups(samples, (group) => ({
    'requests a visit': round(group.length / visits),
    'uncached ms a visit': round(sum(group, (sample) => sample.uncached) / visits / 1000),
    'cached ms a visit': round(sum(group, (sample) => sample.cached) / visits / 1000),
  }));
}

function printCartPage({ median, least, most, outcome }) {
  const range = `rounds from ${round(least, 2)} to ${round(most, 2)}`;
  console.log(`The HTML of a visitor with a cart (${outcome}), cached over uncached:`);
  console.log(`${round(median, 2)}x the CPU, with ${range}.`);
}

function printTally(title, { compared, reordered, differences }) {
  const order = `${reordered} more only in stream order`;
  console.log(`${title}: ${differences.length} of ${compared} answers differ, and ${order}.`);
  for (const text of differences.slice(0, SHOWN_DIFFERENCES)) console.log(text);
}

module.exports = { printCartPage, printCpu, printKinds, printOutcomes, printTally };
