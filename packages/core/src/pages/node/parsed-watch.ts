// Watches the parts of a request that a framework parses, and keeps on an object of its own.
import { COOKIE, PARAMETER } from '../../telemetry/input-names';
import { watchOf } from '../watch/request-watch';

const PARSED = { query: PARAMETER, cookies: COOKIE };

/** For the prototype of those objects, each of which has Node's request as `raw`. */
export function watchParsed(prototype: object): void {
  for (const [name, prefix] of Object.entries(PARSED)) {
    const slot = Symbol(name);
    Object.defineProperty(prototype, name, {
      configurable: true,
      get(this: { raw?: object; [slot]?: unknown }): unknown {
        const watch = this.raw && watchOf(this.raw);
        return watch ? (this[slot] = watch.viewOf(this[slot], prefix)) : this[slot];
      },
      set(this: { [slot]?: unknown }, value: unknown) {
        this[slot] = value;
      },
    });
  }
}
