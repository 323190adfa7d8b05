import type { ServerResponse } from 'node:http';
import { linesOf, valueOf, type Fields } from '../http/fields';

export function readFields(res: ServerResponse & { getRawHeaderNames?(): string[] }): Fields {
  const fields: Fields = new Map();
  for (const name of res.getRawHeaderNames?.() ?? res.getHeaderNames()) {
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
