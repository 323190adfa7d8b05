import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { processWide } from '../../model/process-wide';
import { runInScope, type RequestScope } from '../../request/scope';
import type { Exchange, Layer } from './visit';

/** What the innermost middleware so far has made of a request. */
export interface Passage {
  layer: Layer;
  scope: RequestScope;
  isRuled: boolean;
  gathered: Exchange['gathered'];
}

const passages = processWide('passages', () => new WeakMap<IncomingMessage, Passage>());

/** Set if the request has been through a cache's middleware already. */
export function passageOf(req: IncomingMessage): Passage | undefined {
  return passages.get(req);
}

/** Events come from the connection, which knows no scope, or that of an earlier request. */
function emitInScope(emitter: EventEmitter, passage: Passage): void {
  const emit = emitter.emit;
  emitter.emit = function (this: EventEmitter, event: string | symbol, ...args: unknown[]) {
    // On `finish` the server readies the connection for the next request, which must not inherit.
    const scope = event === 'finish' ? undefined : passage.scope;
    return runInScope(scope, () => emit.call(this, event, ...args));
  };
}

/** Hands the request to the app, inside its scope. */
export function runApp({ layer, req, res, scope, route, gathered, next }: Exchange): unknown {
  const passage = { layer, scope, isRuled: route !== undefined, gathered };
  const outer = passages.get(req);
  if (outer) {
    Object.assign(outer, passage);
  } else {
    passages.set(req, passage);
    emitInScope(req, passage);
    emitInScope(res, passage);
  }
  return runInScope(scope, next);
}
