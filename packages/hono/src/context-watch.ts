// Shows what is done with Hono's context during a miss.
import { watchCalls } from '#core/adapter';
import type { Context, Env } from 'hono' with { 'resolution-mode': 'import' };

/** Each takes a body, a status or a `ResponseInit`, and headers. */
const RESPONSE_HELPERS = ['newResponse', 'body', 'text', 'json', 'html'];

export function watchValues<E extends Env>(c: Context<E>, onRead: (name?: unknown) => void): void {
  const get = (): unknown => {
    onRead();
    return Reflect.get(Object.getPrototypeOf(c) as object, 'var', c);
  };
  watchCalls(c, 'get', ([name]) => onRead(name));
  Object.defineProperty(c, 'var', { get, configurable: true });
}

/** A handler may set a header to the value that earlier middleware gave it, which its response does not show. */
export function watchSetHeaders<E extends Env>(c: Context<E>, onSet: (name: string) => void): void {
  const noteFirst = ([name]: unknown[]): void => onSet(String(name));
  const noteAll = (headers: unknown): void =>
    new Headers(headers as HeadersInit).forEach((_value, name) => onSet(name));
  let hasUsedHelper = false;

  watchCalls(c, 'header', noteFirst);
  for (const name of RESPONSE_HELPERS) {
    watchCalls(c, name, ([, init, headers]) => {
      hasUsedHelper = true;
      noteAll((init as ResponseInit | undefined)?.headers);
      noteAll(headers);
    });
  }
  const inherited = Object.getPrototypeOf(c) as object;
  Object.defineProperty(c, 'res', {
    configurable: true,
    get(): Response {
      const response = Reflect.get(inherited, 'res', c) as Response;
      if (!Object.hasOwn(response.headers, 'set')) watchCalls(response.headers, 'set', noteFirst);
      return response;
    },
    set(response: Response | undefined) {
      // A helper's response holds the earlier headers too. Any other has only the handler's own.
      if (response && !hasUsedHelper && !c.finalized) noteAll(response.headers);
      Reflect.set(inherited, 'res', response, c);
    },
  });
}
