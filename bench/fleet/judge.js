// Decides, after a run, which answers were wrong and how long each purge took to be seen.
const { median } = require('../support/median');

/** The default `syncInterval`, and slack for processes that share their cores with the load. */
const DUE_MS = 1000 + 250;
/** After an outage, the client must reconnect and the purge be sent before others can poll it. */
const DUE_AFTER_OUTAGE_MS = 2500;

/** The outage that held a purge up, if one did. */
function outageOf(purge, outages) {
  return outages.find(({ from, to }) => purge.sentAt < to && purge.answeredAt + DUE_MS > from);
}

/** When the old price must be gone from a process. */
function dueAt(purge, worker, outages) {
  if (worker === purge.worker) return purge.answeredAt;
  const outage = outageOf(purge, outages);
  return outage ? outage.to + DUE_AFTER_OUTAGE_MS : purge.answeredAt + DUE_MS;
}

function isWrong(answer, purges, outages) {
  const outdates = (purge) =>
    purge.id === answer.id &&
    purge.price > answer.price &&
    answer.sentAt > dueAt(purge, answer.worker, outages);
  return !answer.isWhole || purges.some(outdates);
}

/** Until every process has served the new price: from the purge, or from the end of its outage. */
function timeToReachAll(purge, { answers, outages, workers }) {
  const isNew = ({ id, price }) => id === purge.id && price >= purge.price;
  const firsts = Array.from(
    { length: workers },
    (_, worker) => answers.find((answer) => answer.worker === worker && isNew(answer))?.answeredAt,
  );
  const seenAt = Math.max(...firsts.map((time) => time ?? Infinity));
  const outage = outageOf(purge, outages);
  const wasHeldUp = outage !== undefined && seenAt > outage.from;
  return { wasHeldUp, ms: Math.max(0, seenAt - (wasHeldUp ? outage.to : purge.sentAt)) };
}

function worst(values) {
  return Math.round(values.reduce((a, b) => Math.max(a, b), values[0]));
}

function judge(run) {
  const { answers, purges, outages, failed } = run;
  const reach = purges.map((purge) => timeToReachAll(purge, run));
  const usual = reach.filter((time) => !time.wasHeldUp).map((time) => time.ms);
  const heldUp = reach.filter((time) => time.wasHeldUp).map((time) => time.ms);
  const latencies = answers.map((answer) => answer.answeredAt - answer.sentAt);
  const hits = answers.filter((answer) => answer.isHit).length;
  return {
    requests: answers.length + failed,
    'failed requests': failed,
    'wrong bodies': answers.filter((answer) => isWrong(answer, purges, outages)).length,
    'hits, %': Math.round((1000 * hits) / answers.length) / 10,
    'slowest request, ms': worst(latencies),
    purges: purges.length,
    'purges refused in an outage': purges.filter((purge) => !purge.wasTaken).length,
    'purge seen everywhere, median ms': Math.round(median(usual)),
    'purge seen everywhere, worst ms': worst(usual),
    'after an outage, worst ms': worst(heldUp),
  };
}

module.exports = { DUE_AFTER_OUTAGE_MS, judge };
