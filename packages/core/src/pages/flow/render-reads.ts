// Works out what the app's reads of a request mean for its page.
import { cacheCalls, strayCalls } from '../../request/scope';
import type { Reason } from '../../telemetry/reasons';
import type { ReadReport } from '../adapter';
import type { Reads } from '../http/reads';
import { isConditional } from '../http/target';
import { determineInputs } from '../policy/inputs';
import { determineSuspects, NO_SUSPECTS } from '../policy/pins';
import { stakeOf } from '../policy/stakes';
import type { Content } from '../storage/page';
import type { RenderFacts } from '../storage/page-store';
import { quietly, type RequestWatch } from '../watch/request-watch';
import type { KeyedRequest } from './request';
import { checkRead } from './shared-by-inputs';

interface Findings extends Pick<RenderFacts, 'inputs' | 'suspects'> {
  refusal?: Reason;
}

type Refuse = (reason: Reason | undefined) => void;

export class RenderReads {
  private wasConditional = false;
  private readonly callsBefore = cacheCalls.count;
  private readonly straysBefore = strayCalls.count;
  readonly watch: RequestWatch | undefined;

  constructor(private readonly request: KeyedRequest) {
    this.watch = request.isWatched ? request.exchange.watch : undefined;
  }

  /** The app is about to run. `refuse` is called as soon as a read rules out storing. */
  start(refuse: Refuse): void {
    const { request, watch } = this;
    if (!watch) return;
    const { watchMiss } = request.middleware.settings.adapter;
    if (watchMiss) {
      const report = this.reportTo(watch.readsBehind(), refuse);
      watch.framework = quietly(() => watchMiss(request.head, report));
    }
    this.wasConditional = isConditional(watch.headers);
  }

  /** In a pool's callback, the app may have given its tags to another request, or none. */
  mayHaveLostTags(hasAnsweredInScope: boolean): boolean {
    const { middleware, state } = this.request;
    if (hasAnsweredInScope) return strayCalls.count > this.straysBefore;
    const hasReadData = middleware.engine.lastEarlyRead > state.sequence;
    return cacheCalls.count > this.callsBefore || hasReadData;
  }

  /** Without `content`, which an answer that is not copied lacks, only the inputs are known. */
  findings(content?: Content): Findings {
    const { watch } = this;
    const { head, middleware, nonces, member } = this.request;
    const { settings } = middleware;
    if (!watch) return { inputs: [], suspects: NO_SUSPECTS };
    const reads = watch.finish();
    const carriesNonce = (name: string): boolean =>
      settings.isIgnoredHeader(name) && nonces.includes(String(head.headers[name]));
    const ids = (content?.head.sources ?? []).flatMap((source) =>
      'header' in source ? source.header : [],
    );
    // A cookie that a proxy has just added is none of the member's credentials.
    const isKnownMember = member !== undefined && !head.visibleCredentials?.addedCookies.length;
    const answer = {
      cutOut: [...ids, ...Object.keys(head.headers).filter(carriesNonce)],
      wasConditional: this.wasConditional,
      hasVisibleCredentials: head.visibleCredentials !== undefined,
      namesMember: (input: string): boolean =>
        isKnownMember && stakeOf([input], head, settings) === 'identity',
    };
    const inputs = determineInputs(reads, answer, settings);
    const suspects = content ? determineSuspects(reads, content, { head, settings }) : NO_SUSPECTS;
    const hasOverflowed = reads.before.hasOverflowed || reads.behind.hasOverflowed;
    return { inputs, suspects, refusal: hasOverflowed ? { code: 'too-many-variants' } : undefined };
  }

  private reportTo(reads: Reads, refuse: Refuse): ReadReport {
    return {
      check: (name) => reads.check(name),
      list: (prefix, names) => reads.list(prefix, names),
      read: (name) => {
        reads.read(name);
        if (this.watch?.isOn) refuse(checkRead(this.request, name));
      },
    };
  }
}
