// Fastify has no public way to come before all other hooks, so this uses two of its private fields.
import { setupError, type AroundHooks } from '#core/adapter';
import type { FastifyInstance, FastifyRequest, onSendHookHandler, RouteOptions } from 'fastify';

/** On a route's `config`, it holds the route's options. On a request, it holds what surrounds the hooks. */
export const OWN = Symbol('ssr-cache');
export type Surrounded = FastifyRequest & { [OWN]?: AroundHooks };

export interface RouteContext {
  config: { [OWN]?: RouteOptions };
  onSend: onSendHookHandler[] | null;
}

function privateKeyOf(owner: object, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(owner).find(({ description }) => description === name);
}

export function requestPrototypeOf(app: FastifyInstance): object {
  const key = privateKeyOf(app, 'fastify.Request');
  if (!key)
    throw setupError('fastify', `${app.version} is a version that the plugin does not know.`);
  return (Reflect.get(app, key) as { prototype: object }).prototype;
}

let contextKey: symbol | undefined;

export function contextOf(request: FastifyRequest): RouteContext | undefined {
  contextKey ??= privateKeyOf(request, 'fastify.context');
  return contextKey && (Reflect.get(request, contextKey) as RouteContext);
}

function hookFor(side: keyof AroundHooks): onSendHookHandler {
  return (request: Surrounded, _reply, payload, done) => {
    const around = request[OWN];
    done(null, around ? around[side](payload) : payload);
  };
}

const BEFORE = hookFor('before');
const AFTER = hookFor('after');

/** `@fastify/compress` leaves a compressed body alone, and would compress a plain one for each hit. */
function endsInCompressor({ config }: RouteContext): boolean {
  return String([config[OWN]?.onSend].flat().at(-1)).includes('x-no-compression');
}

export function surroundHooks(context: RouteContext): void {
  if (context.onSend?.[0] === BEFORE) return;
  const hooks = [...(context.onSend ?? [])];
  if (hooks.length > 0) hooks.splice(endsInCompressor(context) ? -1 : hooks.length, 0, AFTER);
  context.onSend = [BEFORE, ...hooks];
}

/** Whether any hook comes between the cache's two. */
export function hasHooks({ onSend }: RouteContext): boolean {
  return onSend !== null && onSend.indexOf(AFTER) > 1;
}
