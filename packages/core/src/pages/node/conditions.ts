// The app must render the whole page for it to be stored, even if this visitor has it already.
import type { IncomingMessage } from 'node:http';
import { textOf, type Fields } from '../http/fields';
import { CONDITIONS } from '../http/target';
import { BODY_HEADERS, clientHas, isConditional, type Recipient } from './reply';
import { rejectsBodyOf304, setStatusMessage } from './response';
import { headersOf } from './request';
import { quietly } from './request-watch';

/** Takes the visitor's conditions out of the request, and puts the cache's own in. */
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

/** Turns the answer into the 304 that the visitor's conditions call for. Node drops its body. */
export function answerConditions({ res, head }: Recipient, fields: Fields): void {
  if (rejectsBodyOf304(res)) return;
  const [etag, lastModified] = [textOf(fields, 'etag'), textOf(fields, 'last-modified')];
  if (!clientHas(head.headers, res.statusCode, etag, lastModified)) return;
  res.statusCode = 304;
  setStatusMessage(res, '');
  for (const name of res.getHeaderNames()) {
    if (BODY_HEADERS.test(name)) res.removeHeader(name);
  }
}
