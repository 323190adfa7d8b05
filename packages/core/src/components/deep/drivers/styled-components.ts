// styled-components 6. Version 5 has other contexts, and its components are readers.
import { LRUCache } from 'lru-cache';
import { getOrAdd } from '../../../util/maps';
import { fingerprint } from '../pattern/fingerprint';
import type { ContextDriver, AnyObject, Log } from '../../internals/context-driver';
import { hasMethods } from '../../../util/guards';
import { UNKNOWN, view } from '../../internals/view';

interface Sheet {
  server: boolean;
  hasNameForId(id: string, name: string): boolean;
  insertRules(id: string, name: string, rules: string[]): void;
}

interface Stylis {
  (css: string, selector: string, prefix: undefined, id: string): string[];
  hash: string;
}

type Op = [id: string, name: string, rules: string[]];

const samples = new WeakMap<Stylis, string>();

/** `hash` knows plug-ins by name alone, and not always the namespace or the vendor prefixes. */
function sampleOf(stylis: Stylis): string {
  const compile = (): string[] => stylis('user-select:none;margin-left:1px;', '.p', undefined, 'p');
  return getOrAdd(samples, stylis, () => compile().join());
}

const MAX_COMPILED_CHARACTERS = 256 * 1024;
const compiled = new WeakMap<Stylis, LRUCache<string, string[]>>();

/** A recording has every rule compiled, though the sheet may hold it. This does each only once. */
function remembering(stylis: Stylis): Stylis {
  const known = getOrAdd(
    compiled,
    stylis,
    () => new LRUCache({ maxSize: MAX_COMPILED_CHARACTERS }),
  );
  return new Proxy(stylis, {
    apply(_stylis, _this, args: Parameters<Stylis>) {
      const key = JSON.stringify(args);
      const rules = known.get(key) ?? stylis(...args);
      known.set(key, rules, { size: key.length + rules.join().length });
      return [...rules];
    },
  });
}

function insertOnce(sheet: Sheet, op: Op): void {
  if (!sheet.hasNameForId(op[0], op[1])) sheet.insertRules(op[0], op[1], op[2]);
}

function standInForSheet(sheet: Sheet, log: Log): object {
  let asked: string | undefined;
  const methods: Omit<Sheet, 'server'> = {
    // It says no, to learn the rules that an earlier component has inserted already.
    hasNameForId(id, name) {
      if (asked !== undefined) log.refuse();
      asked = `${id} ${name}`;
      log.expect(() => {
        const wasAnswered = asked === undefined;
        asked = undefined;
        return wasAnswered;
      });
      return false;
    },
    insertRules(id, name, rules) {
      const wasAsked = asked === `${id} ${name}`;
      asked = undefined;
      if (wasAsked) log.write({ op: [id, name, [...rules]], isIdempotent: true });
      else log.refuse();
      if (log.isTrial) return;
      if (wasAsked) insertOnce(sheet, [id, name, rules]);
      else sheet.insertRules(id, name, rules);
    },
  };
  return view(sheet, log, (field, held) => {
    if (field === 'server') return held;
    // Only a styled component is known to insert whatever it is told is missing.
    const isKnown = (field === 'hasNameForId' || field === 'insertRules') && isStyled(log.element);
    return isKnown ? methods[field] : UNKNOWN;
  });
}

function isStyled(element: { type: unknown } | undefined): boolean {
  return typeof (element?.type as AnyObject | undefined)?.styledComponentId === 'string';
}

export const styledComponents: ContextDriver = {
  matches: (_context, value) =>
    hasMethods(value, 'stylis') && hasMethods(value.styleSheet, 'hasNameForId', 'insertRules'),
  key({ styleSheet, stylis, ...rest }) {
    const compiler = stylis as Stylis;
    return fingerprint([compiler.hash, sampleOf(compiler), (styleSheet as Sheet).server, rest]);
  },
  standIn: (value, log) => ({
    ...value,
    stylis: remembering(value.stylis as Stylis),
    styleSheet: standInForSheet(value.styleSheet as Sheet, log),
  }),
  apply: (value, op) => void insertOnce(value.styleSheet as Sheet, op as Op),
  themeRead: (element) => (isStyled(element) ? 0 : undefined),
};
