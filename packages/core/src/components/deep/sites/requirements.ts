import { keyOfAliases } from '../../../keys/aliases';
import { getOrAdd } from '../../../util/maps';
import { detach } from '../../../util/strings';
import type { ContextUse } from '../../internals/context-driver';
import type { Recording } from '../../record/recording';
import type { SheetRequirement, Read } from '../../plan/site';
import { matches } from '../pattern/match';
import type { Pattern } from '../pattern/pattern';
import { fieldsRead, objectsOfReads, type ContextRead } from '../../record/frame';
import { isFromOutside } from './liveness';
import { isMutable, type Subtree } from './subtree';
import { IncompleteRecording } from './subtree-shape';

/** What must hold of the contexts and style sheets for one variant's subtrees to be right. */
export class Requirements {
  readonly needs: SheetRequirement[] = [];
  private readonly fields = new Map<ContextRead, Set<string>>();
  /** The names in style sheets that an earlier need or write has settled. */
  private readonly settled = new Set<string>();

  constructor(private readonly recording: Recording) {}

  useOf({ context, driver }: ContextRead): ContextUse {
    return this.recording.options.contextKeys.useOf(context, driver);
  }

  add(subtree: Subtree): void {
    for (const [read, fields] of fieldsRead(subtree.frames)) {
      if (!isFromOutside(read, subtree.top)) continue;
      const all = getOrAdd(this.fields, read, () => new Set());
      for (const field of fields) all.add(field);
    }
    this.needs.push(...this.needsOf(subtree, this.settled));
  }

  reads(): Read[] {
    return [...this.fields].map(([read, fields]) => {
      const keyed = this.recording.keyed(read, fields);
      if (!keyed) throw new IncompleteRecording();
      return { use: keyed.use, key: detach(keyed.key) };
    });
  }

  /** Which of the objects that `pattern` describes in `node` the contexts hold too. */
  aliasesOf(pattern: Pattern, node: unknown): string | undefined {
    const lists = objectsOfReads([...this.fields.keys()]);
    if (lists.length === 0) return undefined;
    const objects: object[] = [];
    matches(pattern, node, 0, objects);
    return keyOfAliases(lists, [objects]);
  }

  hasNeeds(subtree: Subtree): boolean {
    return this.needsOf(subtree, new Set(this.settled)).length > 0;
  }

  /** Whether a live part before the subtree could change what that depends on. */
  areFragile(subtree: Subtree): boolean {
    const reads = [...fieldsRead(subtree.frames).keys()];
    const readsMutable = reads.some((read) => isFromOutside(read, subtree.top) && isMutable(read));
    return readsMutable || this.hasNeeds(subtree);
  }

  /** What the subtree looks up in a sheet, and neither it nor an earlier one has put there. */
  private needsOf({ top, frames }: Subtree, settled: Set<string>): SheetRequirement[] {
    const needs: SheetRequirement[] = [];
    for (const access of frames.flatMap((frame) => frame.accesses ?? [])) {
      if (!isFromOutside(access.read, top)) continue;
      if ('write' in access && access.write.provides) settled.add(access.write.provides);
      if (!('need' in access) || settled.has(access.need)) continue;
      const { read, need, found } = access;
      // A name that is missing may yet be added.
      if (found !== null) settled.add(need);
      needs.push({ use: this.useOf(read), name: detach(need), found: found && detach(found) });
    }
    return needs;
  }
}
