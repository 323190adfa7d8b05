// Replays visits against both fleets in turn, and counts their CPU.
const { concurrently } = require('../support/concurrently');
const { median } = require('../support/median');
const { newVisitor, outcomeOf, replayVisit } = require('./replay');

const BLOCK = 20;
const AT_ONCE = 4;
const PAIR_ROUNDS = 15;
const PAIR_REQUESTS = 30;
const SIDES = ['uncached', 'cached'];

/** Neither side always goes first. */
const sidesFor = (round) => (round % 2 === 0 ? SIDES : SIDES.toReversed());

async function replayBlock(fleet, recordings, from, to) {
  const visits = [];
  await concurrently(to - from, AT_ONCE, async (index) => {
    const number = from + index;
    const send = newVisitor(fleet, Math.floor(number / recordings.length));
    visits[index] = await replayVisit(send, recordings[number % recordings.length]);
  });
  return { cpu: await fleet.takeCpu(), answers: visits.flat() };
}

/** Gives `{ visits, uncached, cached }` for each block, where a side has `cpu` and `answers`. */
async function* replayBlocks(fleets, recordings, count) {
  for (const side of SIDES) await fleets[side].takeCpu();
  for (let from = 0; from < count; from += BLOCK) {
    const to = Math.min(from + BLOCK, count);
    const block = { visits: to - from };
    for (const side of sidesFor(from / BLOCK)) {
      block[side] = await replayBlock(fleets[side], recordings, from, to);
    }
    yield block;
  }
}

/** The CPU, cached over uncached, for the HTML of a visitor who has a cart. */
async function measureCartPage(fleets, recordings) {
  const recording = recordings.find((each) => each.some(({ kind }) => kind === 'HTML with a cart'));
  const page = recording.find(({ kind }) => kind === 'HTML with a cart');
  const visitors = {};
  for (const side of SIDES) {
    visitors[side] = newVisitor(fleets[side], 0);
    await replayVisit(visitors[side], recording);
  }
  for (const side of SIDES) await fleets[side].takeCpu();

  const ratios = [];
  const requests = Array(PAIR_REQUESTS).fill(page);
  for (let round = 0; round < PAIR_ROUNDS; round++) {
    const total = {};
    for (const side of sidesFor(round)) {
      await replayVisit(visitors[side], requests);
      const cpu = await fleets[side].takeCpu();
      total[side] = cpu.replicas + cpu.redis;
    }
    ratios.push(total.cached / total.uncached);
  }
  const outcome = outcomeOf(await visitors.cached(page));
  return { outcome, median: median(ratios), least: Math.min(...ratios), most: Math.max(...ratios) };
}

/** One more visit of each recording, a request at a time, to see where the replicas' CPU goes. */
async function measureKinds(fleets, recordings) {
  const samples = [];
  for (const recording of recordings) {
    const visitors = Object.fromEntries(SIDES.map((side) => [side, newVisitor(fleets[side], 0)]));
    for (const request of recording) {
      const sample = { kind: request.kind };
      for (const side of SIDES) {
        const before = await fleets[side].replicaCpu();
        const answer = await visitors[side](request);
        sample[side] = (await fleets[side].replicaCpu()) - before;
        if (side === 'cached') sample.outcome = outcomeOf(answer);
      }
      samples.push(sample);
    }
  }
  return samples;
}

module.exports = { measureCartPage, measureKinds, replayBlocks };
