import type { AddressInfo } from 'node:net';
import type { Express } from 'express';
import type { Settings } from './settings';

export function listen(app: Express, { host, port }: Settings): void {
  const server = app.listen(port, host, (error) => {
    if (error) {
      console.error(`Could not listen: ${error.message}. Set PORT to choose another port.`);
      process.exit(1);
    }
    const name = host.includes(':') ? `[${host}]` : host;
    const url = `http://${name}:${(server.address() as AddressInfo).port}`;
    console.log(`The shop is at ${url}\nThe inspector is at ${url}/_cache`);
  });
}
