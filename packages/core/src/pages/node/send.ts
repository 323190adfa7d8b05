import type { ServerResponse } from 'node:http';
import type { Fields } from '../http/fields';
import type { Reply } from '../policy/reply';
import { isHttp2, resetFields, setStatusMessage } from './response';

const NOT_ASCII = /[\x80-\xff]/;

export function beginReply(res: ServerResponse, { status, origin }: Reply): void {
  for (const name of origin.removed) res.removeHeader(name);
  if (origin.statusMessage && status !== 304) setStatusMessage(res, origin.statusMessage);
}

function setHead(res: ServerResponse, { status, headers }: Reply): void {
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
  res.statusCode = status;
}

export function hasWideHeader(res: ServerResponse, { headers, origin }: Reply): boolean {
  if (NOT_ASCII.test(origin.statusMessage)) return true;
  for (const name in headers) if (NOT_ASCII.test(`${headers[name]}`)) return true;
  return res.getHeaderNames().some((name) => NOT_ASCII.test(`${res.getHeader(name)}`));
}

export function sendReply(res: ServerResponse, reply: Reply): void {
  // Earlier middleware may have answered, on a timeout, while this request waited.
  if (res.headersSent) return;
  const { status, headers, body, origin } = reply;
  beginReply(res, reply);
  const needsUtf8 = origin.isUtf8 && body.length > 0 && hasWideHeader(res, reply);
  if (Object.hasOwn(res, 'end')) {
    // Earlier middleware has wrapped `end`, and may do there what it could when the app called it:
    // set a header, or add to a body whose length was not stated.
    if (!origin.statesLength && body.length > 0) delete headers['Content-Length'];
    setHead(res, reply);
  } else {
    res.writeHead(status, headers);
  }
  // Node sends the headers in the encoding of the first write, as it did on the miss.
  if (needsUtf8 && !isHttp2(res)) res.write('');
  // A server with `rejectNonStandardBodyWrites` takes even an empty Buffer for a body.
  if (body.length > 0) res.end(body);
  else res.end();
}

/** Swaps the status and headers that the app has set for those of `reply`. */
export function replaceHead(res: ServerResponse, baseline: Fields, reply: Reply): void {
  resetFields(res, baseline);
  setStatusMessage(res, '');
  // Removing the app's `Date` has turned Node's own off.
  res.sendDate = true;
  beginReply(res, reply);
  setHead(res, reply);
}
