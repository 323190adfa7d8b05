import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** The database of the registered fixture. Each name has a value, at first `<name> 1`. */
export class Origin {
  values = new Map();
  reads = new Map();
  gates = new Map();

  async start() {
    this.server = createServer(async (req, res) => {
      const name = decodeURIComponent(req.url.slice(1));
      if (req.method === 'PUT') return res.end(void this.values.set(name, await text(req)));
      const value = this.values.get(name) ?? `${name} 1`;
      this.reads.set(name, this.readsOf(name) + 1);
      await this.gates.get(name);
      res.end(value);
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${this.server.address().port}`;
  }

  readsOf(name) {
    return this.reads.get(name) ?? 0;
  }

  /** Gives the new value. */
  change(name) {
    const version = Number((this.values.get(name) ?? '1').split(' ').at(-1)) + 1;
    return this.values.set(name, `${name} ${version}`).get(name);
  }

  /** Reads take the value at once, and answer when the function that this gives is called. */
  hold(name) {
    let release;
    this.gates.set(name, new Promise((resolve) => (release = resolve)));
    return release;
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }
}
