// The app must render the whole page for it to be stored, even if this visitor has it already.
import { CONDITIONS, conditionsIn } from '../http/target';
import * as node from '../node/conditions';
import { quietly } from '../watch/request-watch';
import type { Visit } from './visit';

function setConditions({ request, link }: Visit, conditions: Record<string, string>): void {
  quietly(() => {
    for (const name of CONDITIONS) request.headers.delete(name);
    for (const [name, value] of Object.entries(conditions)) request.headers.set(name, value);
  });
  if (link?.isHanded) node.replaceConditions(link.req, conditions);
}

/** Gives a function that puts the visitor's own back, for earlier middleware that answers them. */
export function replaceConditions(
  visit: Visit,
  validators: Record<string, string>,
): (() => void) | undefined {
  const own = conditionsIn(visit.headers);
  if (Object.keys({ ...own, ...validators }).length === 0) return undefined;
  setConditions(visit, validators);
  return () => setConditions(visit, own);
}
