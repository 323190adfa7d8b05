// The proxy has run before the page cache is asked, and may have told the page anything in headers.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';

/** Next adds these where they are missing, with this replica's own port. */
const FORWARDED = ['x-forwarded-host', 'x-forwarded-port', 'x-forwarded-proto', 'x-forwarded-for'];

/** What browsers, load balancers and Next's own client send. */
const ORDINARY = new RegExp(
  `^(${[
    ...['host', 'accept(-.*)?', 'sec-.*', 'user-agent', 'origin', 'cookie', 'authorization'],
    ...['cache-control', 'pragma', 'if-.*', 'connection', 'keep-alive', 'priority', 'dnt', 'te'],
    ...['upgrade-insecure-requests', 'purpose', 'x-forwarded-(for|host|port|proto|scheme|server)'],
    ...['forwarded', 'via', 'cdn-loop', 'cf-visitor', 'rsc', 'next-(router-.*|url)'],
  ].join('|')})$`,
);
/** There are few ordinary names, but `sec-` may be followed by anything. */
const MAX_CHANGED = 200;

interface Pass {
  /** As the proxy was asked for it. Next takes the `basePath` off on the way. */
  url: string | undefined;
  /** As the proxy was given them. */
  headers: IncomingHttpHeaders;
  addedByNext: string[];
}

export class ProxyPasses {
  private readonly passes = new WeakMap<IncomingMessage, Pass>();
  /** The ordinary headers that the proxy has been seen to change. */
  private readonly changed = new Set<string>();

  /** The proxy's answer arrives as a throw. Next applies it to the request only after that. */
  async run(req: IncomingMessage, proceed: () => unknown): Promise<unknown> {
    const { url } = req;
    const addedByNext = FORWARDED.filter((name) => req.headers[name] === undefined);
    try {
      return await proceed();
    } finally {
      this.passes.set(req, { url, headers: { ...req.headers }, addedByNext });
    }
  }

  /** Takes back what the pass has left of this replica, and gives the visitor's URL. */
  tidy(req: IncomingMessage): string | undefined {
    const pass = this.passes.get(req);
    for (const name of pass?.addedByNext ?? []) {
      if (req.headers[name] !== pass?.headers[name]) continue;
      // Next fills it in again.
      delete req.headers[name];
      delete pass?.headers[name];
    }
    return pass?.url ?? req.url;
  }

  /** The headers that the proxy has given a new value. */
  changesTo(req: IncomingMessage): string[] {
    const before = this.passes.get(req)?.headers;
    const { headers } = req;
    return before ? Object.keys(headers).filter((name) => headers[name] !== before[name]) : [];
  }

  /**
   * The headers that may be the proxy's. A difference alone would not do: if a visitor sends the
   * very value that the proxy sets, nothing differs.
   */
  keyOf(req: IncomingMessage, isIgnored: (name: string) => boolean): unknown {
    const before = this.passes.get(req)?.headers;
    if (!before) return 0;
    const { headers } = req;
    const isChanged = (name: string): boolean => headers[name] !== before[name];
    for (const name of Object.keys({ ...before, ...headers })) {
      const isNews = isChanged(name) && ORDINARY.test(name);
      if (isNews && this.changed.size < MAX_CHANGED) this.changed.add(name);
    }
    const counts = (name: string): boolean =>
      !isIgnored(name) && (isChanged(name) || this.changed.has(name) || !ORDINARY.test(name));
    return Object.keys(headers)
      .filter(counts)
      .sort()
      .map((name) => [name, headers[name]]);
  }
}
