import type { ServerOptions, ServerResponse } from 'node:http';
import { shortLived } from '../../util/short-lived';
import { linesOf, valueOf, type Fields } from '../http/fields';

export function isHttp2(res: ServerResponse): boolean {
  return res.req?.httpVersionMajor === 2;
}

/** HTTP/2 has none, and Node warns of any use of one. */
export function statusMessageOf(res: ServerResponse): string | undefined {
  return isHttp2(res) ? undefined : res.statusMessage;
}

export function setStatusMessage(res: ServerResponse, message: string): void {
  if (!isHttp2(res)) res.statusMessage = message;
}

/** Whether writing a body after a 304 would be an error in the app. */
export function rejectsBodyOf304(res: ServerResponse): boolean {
  const { server } = (res.req?.socket ?? {}) as { server?: ServerOptions };
  return isHttp2(res) || Boolean(server?.rejectNonStandardBodyWrites);
}

/**
 * Node writes the headers in one piece with a body that is a string, and then in its encoding. Calls
 * `listener` if they go out as UTF-8, which changes the bytes of any that is not ASCII.
 */
export function onUtf8Head(res: ServerResponse, listener: () => void): void {
  const sender = res as { _send?: (...args: unknown[]) => unknown };
  const send = sender._send;
  if (typeof send !== 'function') return;
  sender._send = shortLived((...args) => {
    sender._send = send;
    if (typeof args[0] === 'string' && (args[1] ?? 'utf8') === 'utf8') listener();
    return send.apply(res, args);
  });
}

export function readFields(res: ServerResponse & { getRawHeaderNames?(): string[] }): Fields {
  const fields: Fields = new Map();
  for (const name of res.getRawHeaderNames?.() ?? res.getHeaderNames()) {
    // HTTP/2 lists `:status` among them.
    if (name.startsWith(':')) continue;
    fields.set(name.toLowerCase(), { name, lines: linesOf(res.getHeader(name)) });
  }
  return fields;
}

/** Makes `fields` the response's only headers, apart from the cookies that it sets. */
export function resetFields(res: ServerResponse, fields: Fields): void {
  for (const name of res.getHeaderNames()) {
    if (name !== 'set-cookie' && !fields.has(name)) res.removeHeader(name);
  }
  for (const [key, { name, lines }] of fields) {
    if (key !== 'set-cookie') res.setHeader(name, valueOf(lines));
  }
}
