import { isThenable } from '../../model/thenable';
import { Dependencies } from '../../request/dependencies';
import { runInScope } from '../../request/scope';
import type { Exchange } from './visit';

/** Reports that a function of the app failed. `reason` is its name. */
export function reportFailure({ layer, route }: Exchange, error: unknown, reason: string): void {
  (route?.meter ?? layer.engine.reporter).error(error, reason);
}

/** Calls `context`, `key` or `tags` where `addTags` and `skipCache` reach the request's page. */
export function callInScope<T>(exchange: Exchange, call: () => T): T {
  const { scope } = exchange;
  const page = scope.page ?? (exchange.gathered ??= new Dependencies());
  return runInScope({ ...scope, page }, call);
}

/** Goes on with the result of a function of the app, in the same tick unless it is a promise. */
export function attempt<T>(
  call: () => T | PromiseLike<T>,
  onResult: (result: T) => unknown,
  onFailure: (error: unknown) => unknown,
): unknown {
  let result: T | PromiseLike<T>;
  try {
    result = call();
  } catch (error) {
    return onFailure(error);
  }
  return isThenable(result) ? Promise.resolve(result).then(onResult, onFailure) : onResult(result);
}
