// What TanStack Start does that HTTP does not show.
import type { PageAdapter } from '../pages/adapter';

/** Its path may follow the app's base. */
const isServerFunction = (path: string): boolean => path.includes('/_serverFn/');
/** Each match in the router's state says when it was loaded. */
const UPDATED_AT = /,u:\d{13}(?=[,}])/g;
/** The helper that rejects a deferred value is written only into a page that has such a value. */
const REJECTION = 'resolver.f(data)';

export const tanStackStartAdapter: PageAdapter = {
  frameworkName: 'TanStack Start',
  isUnruled: isServerFunction,
  isAction: ({ path }) => isServerFunction(path),
  refuseBody: (body) => (body.includes(REJECTION) ? 'render-error' : undefined),
  comparable: (body) => Buffer.from(body.toString('latin1').replace(UPDATED_AT, ''), 'latin1'),
};
