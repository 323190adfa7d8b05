// Asks V8 where a function was written. The session is inside the process, opens no port, and ends
// before any other code runs.
import type { Runtime, Session } from 'node:inspector';
import { runInThisContext } from 'node:vm';

export interface LineAndColumn {
  /** Both count from 0. */
  line: number;
  column: number;
}

export interface CodeLocation extends LineAndColumn {
  scriptId: string;
}

const HANDOVER = 'ssr-cache.located';

/** `undefined` where there is no inspector: in other runtimes, and under `--permission`. */
function withSession<T>(work: (session: Session) => T): T | undefined {
  let session: Session | undefined;
  try {
    // Loaded late, since it throws in a Node that was built without it.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    session = new (require('node:inspector') as { Session: typeof Session }).Session();
    session.connect();
    return work(session);
  } catch {
    return undefined;
  } finally {
    session?.disconnect();
  }
}

/** A session of the same thread answers before `post` returns. */
function ask<T>(session: Session, method: string, params: object = {}): T {
  let answer: unknown;
  session.post(method, params, (_error, result) => (answer = result));
  return answer as T;
}

export function locate(code: object): CodeLocation | undefined {
  // A session sees the main context, and we may be running in another.
  const main = runInThisContext('globalThis') as object;
  Reflect.set(main, Symbol.for(HANDOVER), code);
  const location = withSession((session) => {
    const expression = `globalThis[Symbol.for('${HANDOVER}')]`;
    const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression });
    const { internalProperties } = ask<Runtime.GetPropertiesReturnType>(
      session,
      'Runtime.getProperties',
      { objectId: result.objectId, ownProperties: true },
    );
    const found = internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
    const { scriptId, lineNumber, columnNumber } = found?.value?.value ?? {};
    return scriptId ? { scriptId, line: lineNumber, column: columnNumber } : undefined;
  });
  Reflect.deleteProperty(main, Symbol.for(HANDOVER));
  return location;
}

/** The URL of each loaded script, by its id. It takes as long as the scripts are many. */
export function listScripts(): Map<string, string> {
  const urls = new Map<string, string>();
  withSession((session) => {
    session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
    ask(session, 'Debugger.enable');
    ask(session, 'Debugger.disable');
  });
  return urls;
}
