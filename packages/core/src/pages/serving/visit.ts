import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Engine } from '../../cache/engine';
import type { Meter } from '../../model/meter';
import type { Arrival } from '../../request/arrival';
import type { Dependencies } from '../../request/dependencies';
import type { RequestScope } from '../../request/scope';
import type { RequestTraits } from '../config/adapter';
import type { Params, Rule } from '../config/rules';
import type { PageSettings } from '../config/settings';
import type { Address } from '../storage/address';
import type { Shelf } from '../storage/shelf';
import type { Flights } from './flights';

/** The parts of one middleware. */
export interface Layer {
  settings: PageSettings;
  engine: Engine;
  shelf: Shelf;
  flights: Flights;
  /** The keys of the pages that are being refreshed. */
  refreshing: Set<string>;
  /** Takes a refresh when the request that started it came through no `http.Server`. */
  dispatch(req: IncomingMessage, res: ServerResponse, model: IncomingMessage): unknown;
}

/** The rule that a request matched. */
export interface Route {
  rule: Rule;
  meter: Meter;
  params: Params;
  /** The path that purges see. */
  path: string;
}

/** Any request that passes through the middleware. */
export interface Exchange {
  layer: Layer;
  req: IncomingMessage;
  res: ServerResponse;
  /** Runs the app. */
  next(): unknown;
  scope: RequestScope;
  traits: RequestTraits | undefined;
  route: Route | undefined;
  arrival: Arrival;
  /** What `context`, `key` and `tags` have said through `addTags` and `skipCache`. */
  gathered: Dependencies | undefined;
  /** Whether it has waited since its date was taken, and so may hold data that is out of date. */
  hasWaited?: boolean;
  /** A background refresh has no visitor, and is not counted. */
  isRefresh: boolean;
}

/** A request that the page cache may answer. */
export interface Visit extends Pick<Exchange, 'layer' | 'req' | 'res' | 'isRefresh'> {
  exchange: Exchange;
  route: Route;
  address: Address;
  /** The client's URL without its ignored parameters. */
  url: string;
  hasIgnoredQuery: boolean;
  /** The CSP nonces that earlier middleware set. */
  nonces: readonly string[];
}
