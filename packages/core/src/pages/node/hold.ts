import type { ServerResponse } from 'node:http';

type Method = (...args: unknown[]) => unknown;

/** Just before the first byte would go out, asks `until` for a promise, and holds it back that long. */
export function holdResponse(res: ServerResponse, until: () => Promise<unknown> | undefined): void {
  let isAsked = false;
  let held: (() => void)[] | undefined;
  /** The app must find the response as it would have left it. */
  const pretend = (field: string): unknown =>
    Object.defineProperty(res, field, { value: true, configurable: true });

  function release(): void {
    const calls = held ?? [];
    held = undefined;
    for (const field of ['headersSent', 'writableEnded']) Reflect.deleteProperty(res, field);
    try {
      for (const call of calls) call();
    } catch (error) {
      res.destroy(error as Error);
    }
  }

  for (const name of ['write', 'end', 'flushHeaders'] as const) {
    const method = res[name] as Method;
    (res as unknown as Record<string, Method>)[name] = (...args) => {
      if (!isAsked && until()?.then(release, release)) held = [];
      isAsked = true;
      if (!held) return method.apply(res, args);
      held.push(() => method.apply(res, args));
      pretend('headersSent');
      if (name === 'end') pretend('writableEnded');
      return name === 'end' ? res : true;
    };
  }
}
