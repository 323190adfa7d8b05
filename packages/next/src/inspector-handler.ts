import type { IncomingMessage, ServerResponse } from 'node:http';
import { createInspector, type InspectorOptions as Options } from '#core/adapter';
import { getCache } from './current-cache';

export type InspectorOptions<Req extends IncomingMessage = IncomingMessage> = Options<Req>;

/** The inspector, as the default export of an API route in `pages/api`. */
export function inspectorHandler<Req extends IncomingMessage = IncomingMessage>(
  options: InspectorOptions<Req>,
): (req: Req, res: ServerResponse) => Promise<void> {
  let serve: ReturnType<typeof createInspector<Req>> | undefined;
  // A build loads the route too, and has no cache.
  return (req, res) => (serve ??= createInspector(getCache(), options))(req, res);
}
