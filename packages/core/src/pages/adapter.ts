import type { IncomingHttpHeaders } from 'node:http';
import type { FrameworkWatch } from '../request/state';
import type { ReasonCode } from '../telemetry/reasons';
import type { HeaderReader, HeaderValues } from './http/fields';
import type { RequestHead, VisibleCredentials } from './http/target';

/** What a framework knows of a request. */
export interface RequestTraits {
  /** The request matches no rule, and so is not counted. For static assets. */
  unruled?: boolean;
  /** Joins the page's key. For what changes the page although `Vary` does not say so. */
  key?: string;
  /** Joins the key too, under a rule whose inputs are not watched. */
  keyIfUnwatched?(): string;
  /** A parameter that only repeats what the key and `Vary` hold, and was checked against that. */
  redundantParameter?: string;
  visibleCredentials?: VisibleCredentials;
  /** The request skips the page cache, whatever its rule says. */
  bypass?: ReasonCode;
  /** The request skips the page cache unless its rule has a `key`. */
  needsKey?: ReasonCode;
  /** The framework itself has sent it, on behalf of a write that is still under way. */
  followsWrite?: boolean;
  /** No cached component or data is read or stored either. It holds under a rule or not. */
  bypassAll?: ReasonCode;
}

/** A response of the app, as its headers are about to go out. */
export interface ResponseView {
  status: number;
  /** Takes a lower-case name. Several lines are joined with commas. */
  header(name: string): string | undefined;
  /** The `trustKey` of the request's rule. */
  trustKey: boolean;
}

/** Takes the app's reads of objects that only the framework hands out. Names are those of inputs. */
export interface ReadReport {
  read(name: string): void;
  /** Only whether there is such a field was asked. */
  check(name: string): void;
  /** `prefix` says what was listed, and is empty for headers. */
  list(prefix: string, names: string[]): void;
}

/** How a framework's adapter tells the page cache what plain HTTP does not. */
export interface PageAdapter {
  /** Set by an adapter that serves one framework only. It rules out the `framework` option. */
  frameworkName?: string;
  /** The `version` of a cache that is made from a config without one. */
  version?: string;
  /**
   * The path that rules and purges see, from a raw path without its query. The key still holds the
   * raw one. Called before `describe`.
   */
  pathOf?(rawPath: string): string;
  /** Whether a raw path is the framework's own, and matches no rule. */
  isUnruled?(rawPath: string): boolean;
  /** Another page that a raw path may stand for. A purge of that reaches it too. */
  otherPathOf?(rawPath: string): string | undefined;
  /** A prefix that `pathOf` takes off. Rules and purges may name a path with it or without. */
  basePath?: string;
  /** Set if all that runs before the cache is the framework's, and `describe` keys on its outcome. */
  coversEarlierReads?: boolean;
  /** Set if `describe` may give `visibleCredentials`, so that members hit without a `key`. */
  showsCredentials?: boolean;
  /** For a framework that reads all of each request itself. Called just before the app runs for a miss. */
  watchMiss?(head: RequestHead, report: ReadReport): FrameworkWatch;
  /** Whether the data at this URL holds the layout's too, so that a member's checked document vouches for it. */
  holdsLayout?(url: string): boolean;
  /** Set if the app reads its request through the Fetch API's classes. */
  usesFetch?: boolean;
  /** Whether an unsafe request that succeeded was one of the framework's actions. */
  isAction?(request: { path: string; headers: IncomingHttpHeaders }, contentType: string): boolean;
  /** Set if a write has made its purges when its answer begins. A process then looks for them only once. */
  purgesBeforeAnswering?: boolean;
  /** Whether the framework, too, would answer with this stored page, whatever the visitor has written. */
  isPrerendered?(headers: HeaderValues): boolean;
  /** Where an action's answer leads, if it does not say so in `Location`. */
  redirectOf?(response: HeaderReader): string | undefined;
  /** Called once for each request, before the app can change it. */
  describe?(head: RequestHead): RequestTraits | undefined;
  /** Whether a `Cache-Control` is only the framework's default, which a rule's `ttl` overrules. */
  isDefaultCacheControl?(value: string, response: ResponseView): boolean;
  /** A code if the response is none of the page cache's business. It counts as a bypass. */
  passThrough?(response: ResponseView): ReasonCode | undefined;
  /** A code if these headers forbid storing. It counts as a miss. */
  refuseHead?(response: ResponseView): ReasonCode | undefined;
  /** A code if this complete, decoded body must not be stored. Core finds React's HTML traces. */
  refuseBody?(body: Buffer, response: ResponseView): ReasonCode | undefined;
  /** The body without what the framework makes up for each render, for comparing two renders. */
  comparable?(body: Buffer): Buffer;
  /** The body with the framework's streamed data in a fixed order. Both have a character for each byte. */
  withSortedData?(body: string, contentType: string): string;
  /** Digests of React errors that the framework throws on purpose, to render in the browser. */
  harmlessDigests?: readonly string[];
}
