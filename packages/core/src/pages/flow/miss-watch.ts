// Follows which code runs during a miss, and works out what its reads mean for the page.
import { cacheCalls, currentScope, strayCalls } from '../../request/scope';
import type { Reason } from '../../telemetry/reasons';
import type { ReadReport } from '../config/adapter';
import type { Reads } from '../http/reads';
import { watchBehind } from '../node/field-watch';
import { quietly } from '../node/request-watch';
import { isConditional } from '../node/reply';
import { determineInputs } from '../policy/inputs';
import { determineSuspects, NO_SUSPECTS } from '../policy/pins';
import type { Content } from '../storage/page';
import type { Render } from '../storage/page-store';
import type { KeyedRequest } from './request';
import { checkRead } from './shared-by-inputs';

interface Findings extends Pick<Render, 'inputs' | 'suspects'> {
  refusal?: Reason;
}

export class MissWatch {
  private hasEnded = false;
  private wasConditional = false;
  private hasAnsweredInScope = false;
  private readonly callsBefore = cacheCalls.count;
  private readonly straysBefore = strayCalls.count;
  private leave: (() => void) | undefined;

  constructor(private readonly request: KeyedRequest) {}

  /** The app is about to run. `refuse` is called as soon as a read rules out storing. */
  start(refuse: (reason: Reason | undefined) => void): void {
    const { req, watch, middleware } = this.request;
    if (!watch) return;
    const { adapter } = middleware.settings;
    if (adapter.watchMiss) {
      const report = this.reportTo(watch.readsBehind(), refuse);
      watch.framework = quietly(() => adapter.watchMiss?.(req, report));
    }
    this.wasConditional = isConditional(watch.headers);
    this.leave = watchBehind(req, watch);
  }

  /** What earlier middleware reads inside `end`, as loggers do, can no longer change the page. */
  noteTurn(whose: 'app' | 'earlier', isEnding: boolean): void {
    const { watch, arrival } = this.request;
    this.hasAnsweredInScope ||= currentScope()?.life === arrival;
    if (!watch || this.hasEnded) return;
    watch.isBehind = whose === 'app';
    watch.isOn = watch.isBehind || !isEnding;
  }

  end(): void {
    this.hasEnded = true;
    this.leave?.();
    if (this.request.watch) this.request.watch.isOn = false;
  }

  /** In a pool's callback, the app may have given its tags to another request, or none. */
  mayHaveLostTags(): boolean {
    const { middleware, arrival } = this.request;
    if (this.hasAnsweredInScope) return strayCalls.count > this.straysBefore;
    return (
      cacheCalls.count > this.callsBefore || middleware.engine.lastEarlyRead > arrival.sequence
    );
  }

  findings(content: Content): Findings {
    const { watch, head, middleware, nonces } = this.request;
    const { settings } = middleware;
    if (!watch) return { inputs: [], suspects: NO_SUSPECTS };
    const reads = watch.finish();
    const carriesNonce = (name: string): boolean =>
      settings.isIgnoredHeader(name) && nonces.includes(String(head.headers[name]));
    const ids = content.head.swaps?.flatMap((swap) => (swap.from === 'random' ? [] : swap.header));
    const swapped = [...(ids ?? []), ...Object.keys(head.headers).filter(carriesNonce)];
    const answer = {
      swapped,
      wasConditional: this.wasConditional,
      hasVisibleCredentials: head.visibleCredentials !== undefined,
    };
    const inputs = determineInputs(reads, answer, settings);
    const suspects = determineSuspects(reads, content, { head, settings });
    const hasOverflowed = reads.before.hasOverflowed || reads.behind.hasOverflowed;
    return { inputs, suspects, refusal: hasOverflowed ? { code: 'too-many-variants' } : undefined };
  }

  private reportTo(reads: Reads, refuse: (reason: Reason | undefined) => void): ReadReport {
    return {
      check: (name) => reads.check(name),
      list: (prefix, names) => reads.list(prefix, names),
      read: (name) => {
        reads.read(name);
        if (!this.hasEnded) refuse(checkRead(this.request, name));
      },
    };
  }
}
