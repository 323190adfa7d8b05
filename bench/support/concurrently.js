/** Calls `task` with each index below `count`, in order, with at most `atOnce` calls under way. */
async function concurrently(count, atOnce, task) {
  let next = 0;
  async function work() {
    while (next < count) await task(next++);
  }
  await Promise.all(Array.from({ length: atOnce }, work));
}

module.exports = { concurrently };
