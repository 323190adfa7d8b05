import type { EventEmitter } from 'node:events';
import { runInScope, type Scope } from '../../request/scope';
import { shortLived } from '../../util/short-lived';

/**
 * Events come from the connection, which knows no scope, or that of an earlier request. `onClose`
 * needs no listener, and so no scope has to be entered for it.
 */
export function emitInScope(
  emitter: EventEmitter,
  scopeOf: () => Scope | undefined,
  onClose?: () => void,
): void {
  const emit = emitter.emit;
  emitter.emit = shortLived(function (
    this: EventEmitter,
    event: string | symbol,
    ...args: unknown[]
  ) {
    try {
      if (this.listenerCount(event) === 0) return emit.call(this, event, ...args);
      // On `finish` the server readies the connection for the next request, which must not inherit.
      const scope = event === 'finish' ? undefined : scopeOf();
      return runInScope(scope, () => emit.call(this, event, ...args));
    } finally {
      if (event === 'close') onClose?.();
    }
  });
}
