// styled-jsx 5, which Next has built in.
import type { ContextDriver, AnyObject } from '../../internals/context-driver';
import { hasMethods, isObject } from '../../../util/guards';
import { UNKNOWN, view } from '../../internals/view';

interface Registry extends AnyObject {
  add(props: AnyObject): void;
  getIdAndRules(props: AnyObject): unknown;
}

export const styledJsx: ContextDriver = {
  matches: (_context, value) =>
    hasMethods(value, 'add', 'getIdAndRules') && isObject(value._instancesCounts),
  key: () => 'J',
  standIn(value, log) {
    const registry = value as Registry;
    const rulesOf = (props: AnyObject): string => JSON.stringify(registry.getIdAndRules(props));

    function add(props: AnyObject): void {
      const { id, dynamic, children } = props;
      const op = JSON.parse(JSON.stringify({ id, dynamic, children })) as AnyObject;
      // The registry counts each use, so none is left out.
      if (rulesOf(op) === rulesOf(props)) log.write({ op, isIdempotent: false });
      else log.refuse();
      if (!log.isTrial) registry.add(props);
    }
    return view(registry, log, (field) => (field === 'add' ? add : UNKNOWN));
  },
  apply: (registry, op) => void (registry as Registry).add(op as AnyObject),
};
