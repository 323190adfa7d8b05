// Like async functions, but they stay synchronous until there is a promise to wait for. So a request
// that needs no waiting reaches the app in the same tick, and the app's errors are thrown as ever.
import { isThenable } from './thenable';

export type Steps<T> = Generator<PromiseLike<unknown>, T, unknown>;

/** `yield* wait(value)` stands for `await value`. */
export function* wait<T>(value: T | PromiseLike<T>): Steps<T> {
  return isThenable(value) ? ((yield value) as T) : value;
}

/** Gives the result itself, or a promise of it if the steps had to wait. */
export function runSteps<T>(steps: Steps<T>, step = steps.next()): T | Promise<T> {
  if (step.done) return step.value;
  return Promise.resolve(step.value).then(
    (value) => runSteps(steps, steps.next(value)),
    (error: unknown) => runSteps(steps, steps.throw(error)),
  );
}
