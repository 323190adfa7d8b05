// Whether any rule covers a path that comes with no request, as one typed into the inspector does.
import type { RuleCoverage } from '../../cache/rule-coverage';
import { encodePath } from '../../util/paths';
import type { Rule } from '../config/rules';
import type { PageSettings } from '../config/settings';
import { findRule } from './paths';

/** The rules of one middleware, and where it is mounted. */
export class Coverage implements RuleCoverage {
  /** In segments, since a mount such as `/:language` has any number of spellings. */
  private readonly mountDepths = new Set<number>();

  constructor(private readonly settings: Pick<PageSettings, 'rules' | 'adapter'>) {}

  /** Only a request shows where Express has mounted the middleware. */
  noteMount(baseUrl: string | undefined): void {
    if (baseUrl) this.mountDepths.add(baseUrl.split('/').length - 1);
  }

  ruleFor(path: string): Rule | undefined {
    const sent = encodePath(path);
    const matches = this.localPaths(sent).map((local) => findRule(this.settings, sent, local));
    return matches.find(Boolean)?.rule;
  }

  mayCoverUnder(directory: string): boolean {
    return this.settings.rules.some(({ name, isRegExp }) => {
      const start = name.replace(/[*{:].*/s, '').toLowerCase();
      const isOpen = start.length < name.length;
      const overlaps = (local: string): boolean =>
        `${start}/`.startsWith(local) || (isOpen && local.startsWith(start));
      return isRegExp || this.localPaths(directory).some(overlaps);
    });
  }

  /** The path, and what may be left of it under a mount or a base path. */
  private localPaths(path: string): string[] {
    const { basePath } = this.settings.adapter;
    const depths = [0, ...this.mountDepths];
    if (basePath && path.startsWith(basePath)) depths.push(basePath.split('/').length - 1);
    const segments = path.split('/').slice(1);
    return depths.map((depth) => `/${segments.slice(depth).join('/')}`);
  }
}
