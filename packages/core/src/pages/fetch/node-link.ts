// On Node, a Fetch handler runs inside a `node:http` server. That one knows the client's address and
// when the answer is over, and a refresh that enters there meets all that a visitor meets.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { ownRequest } from '../../request/scope';
import { targetOf } from './request';

export interface NodeLink {
  req: IncomingMessage;
  res: ServerResponse;
  /** Whether the app is given them too. */
  isHanded: boolean;
}

/** Hono's bindings have the first two, and the `runtime.node` of a request from srvx the others. */
interface Bindings {
  incoming?: IncomingMessage;
  outgoing?: ServerResponse;
  req?: IncomingMessage;
  res?: ServerResponse;
}

function linkIn(holder: unknown): NodeLink | undefined {
  if (typeof holder !== 'object' || holder === null) return undefined;
  const bindings = holder as Bindings & Partial<IncomingMessage>;
  const req = bindings.incoming ?? bindings.req;
  const res = bindings.outgoing ?? bindings.res;
  return req?.rawHeaders && res?.setHeader ? { req, res, isHanded: true } : undefined;
}

function leadsTo(target: string, request: Request): boolean {
  const url = new URL(request.url).origin + target;
  return URL.canParse(url) && new URL(url).href === request.url;
}

/** A queue may run one request in the scope of another. */
function linkInScope(request: Request): NodeLink | undefined {
  const { response: res, url } = ownRequest() ?? {};
  if (!res || !url || res.req.method !== request.method) return undefined;
  const isSame = targetOf(request.url) === url || leadsTo(url, request);
  return isSame ? { req: res.req, res, isHanded: false } : undefined;
}

/** `further` holds the handler's other arguments. */
export function findNodeLink(request: Request, further: readonly unknown[]): NodeLink | undefined {
  const [first, second] = further;
  return (
    linkIn(first) ??
    linkIn((request as { runtime?: { node?: Bindings } }).runtime?.node) ??
    linkIn({ req: first, res: second }) ??
    linkInScope(request)
  );
}
