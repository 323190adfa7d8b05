// Preloaded into a server under test: answers each message with the CPU time used so far, in µs.
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send(user + system);
});
process.on('disconnect', () => process.exit());
