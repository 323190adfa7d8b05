import { essence } from '../../packages/core/test/pages/support';

/** What must not depend on whether there is a cache. That compresses a hit, and says so. */
export function comparable(answer) {
  const { headers, ...rest } = essence(answer);
  const { vary, 'content-encoding': _coding, ...others } = headers;
  const varies = String(vary ?? '').replace(/(, )?accept-encoding/i, '');
  return { ...rest, headers: others, varies };
}
