// styled-jsx 5, which Next has built in.
import type { ContextAdapter, Fields } from '../../internals/context-driver';
import { hasMethods, isObject } from '../../../util/guards';
import { UNKNOWN, view } from '../../internals/view';

interface Registry extends Fields {
  add(props: Fields): void;
  getIdAndRules(props: Fields): unknown;
}

export const styledJsx: ContextAdapter = {
  matches: (_context, value) =>
    hasMethods(value, 'add', 'getIdAndRules') && isObject(value._instancesCounts),
  key: () => 'J',
  standIn(value, log) {
    const registry = value as Registry;
    const rulesOf = (props: Fields): string => JSON.stringify(registry.getIdAndRules(props));

    function add(props: Fields): void {
      const { id, dynamic, children } = props;
      const op = JSON.parse(JSON.stringify({ id, dynamic, children })) as Fields;
      // The registry counts each use, so none is left out.
      if (rulesOf(op) === rulesOf(props)) log.write({ op, isIdempotent: false });
      else log.refuse();
      if (!log.isTrial) registry.add(props);
    }
    return view(registry, log, (field) => (field === 'add' ? add : UNKNOWN));
  },
  apply: (registry, op) => void (registry as Registry).add(op as Fields),
};
