import type { ReactNode } from 'react';
import type { Props } from '../../cache/component-options';
import type { RequestContext } from '../../keys/context';
import type { Dependencies } from '../../request/dependencies';
import { Meter } from '../../telemetry/meter';
import type { Reason } from '../../telemetry/reasons';
import { plainElement } from '../internals/definition';
import { stayLive, watchers } from '../internals/watch';
import { declareOwnTags } from './app-functions';
import type { ComponentState } from './component-state';
import type { Instance } from './instance';
import { noteNoHit } from './never-hits';

/** After these an outer recording may keep the markup: the author did not rule out caching it. */
const OUTER_MAY_STORE = new Set([
  'unkeyable-prop',
  'key-too-large',
  'template-value',
  'unprofitable',
  'too-deep',
]);

/** Nothing reads it. */
const UNCOUNTED = new Meter('component', '');

/** One cached component on its way through a render. */
export class Candidate implements Instance {
  /** Its own. A plain hit that nothing depends on never needs them. */
  tags: readonly string[] | undefined;
  meter: Meter;

  constructor(
    readonly state: ComponentState,
    readonly props: Props,
    readonly ref: unknown,
    /** Those of the page or the outer component that holds it, if that may be stored. */
    readonly dependents: Dependencies | undefined,
    private readonly render: number,
  ) {
    this.meter = state.meter;
  }

  /** For a use that a dry run renders only because it renders the hit around it. */
  leaveUncounted(): void {
    this.meter = UNCOUNTED;
  }

  /** Works out its tags, once, or says why it cannot be cached. */
  declare(context: RequestContext | undefined): Reason | undefined {
    const tags = this.tags ?? declareOwnTags(this.state, this.props, context, this.dependents);
    if ('code' in tags) return tags;
    this.tags = tags;
    return undefined;
  }

  /** Leaves it to React. */
  bypass({ code, detail }: Reason): ReactNode {
    const { state, props, ref } = this;
    if (watchers.length > 0 && !OUTER_MAY_STORE.has(code)) stayLive('nested');
    if (this.meter === UNCOUNTED) return plainElement(state.component, props, ref);
    this.meter.bypass(code, detail);
    if (code !== 'probation' && code !== 'recording-budget') noteNoHit(state, this.render);
    return plainElement(state.component, props, ref);
  }
}
