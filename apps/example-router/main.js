// Serves the production build on loopback.
process.env.NODE_ENV ??= 'production';

const { app } = await import('./dist/server/index.js');

const server = app.listen(Number(process.env.PORT || 3000), '127.0.0.1', (error) => {
  if (error) {
    console.error(`Could not listen: ${error.message}. Set PORT to choose another port.`);
    process.exit(1);
  }
  console.log(`The shop is at http://127.0.0.1:${server.address().port}`);
});

// Longer than a proxy keeps a connection, so that none is closed just as it is reused.
server.keepAliveTimeout = 65_000;
