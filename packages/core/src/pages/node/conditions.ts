// The app must render the whole page for it to be stored, even if this visitor has it already.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { BODY_HEADERS, CONDITIONS, isConditional } from '../http/target';
import { quietly } from '../watch/request-watch';
import { headersOf } from './request';
import { rejectsBodyOf304, setStatusMessage } from './response';

export function replaceConditions(req: IncomingMessage, validators: Record<string, string>): void {
  const added = Object.entries(validators);
  if (added.length > 0 || isConditional(headersOf(req))) quietly(() => setConditions(req, added));
}

function setConditions(req: IncomingMessage, added: [string, string][]): void {
  const { headers, rawHeaders = [] } = req;
  // Earlier middleware may have frozen them.
  for (const name of CONDITIONS) Reflect.deleteProperty(headers, name);
  for (const [name, value] of added) Reflect.set(headers, name, value);

  // Proxies, and adapters to the Fetch API, read the raw lines.
  const isCondition = (at: number): boolean =>
    CONDITIONS.includes(rawHeaders[at - (at % 2)]?.toLowerCase() ?? '');
  const kept = rawHeaders.filter((_line, at) => !isCondition(at));
  // Node builds this from the raw lines when it is first read, and counts on their number.
  const distinct = req.headersDistinct ?? {};
  for (const name of CONDITIONS) delete distinct[name];
  for (const [name, value] of added) distinct[name] = [value];
  rawHeaders.splice(0, rawHeaders.length, ...kept, ...added.flat());
}

/** Node drops the body that the app goes on to write. */
export function markNotModified(res: ServerResponse): void {
  if (rejectsBodyOf304(res)) return;
  res.statusCode = 304;
  setStatusMessage(res, '');
  for (const name of res.getHeaderNames()) {
    if (BODY_HEADERS.test(name)) res.removeHeader(name);
  }
}
