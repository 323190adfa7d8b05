// Nothing can observe `===`, so a component's text has to tell whether it compares a prop that way.
import { getOrAdd } from '../../util/maps';
import { sourceOf } from '../internals/react';

/** Of one component. Further props are searched for each time. */
const MAX_KNOWN_PROPS = 64;

const NAME = String.raw`[\w$]+`;
const LITERAL = String.raw`(?:null\b|undefined\b|void 0|true\b|false\b|![01]|["'\x60\d])`;
const LOOKUP = String.raw`(?:\.(?:is|has|get|includes|indexOf)|\bis(?!Function|ValidElement)[A-Z]\w*\)?)`;

const whole = (name: string): string =>
  String.raw`(?<![\w$])${name.replaceAll('$', '\\$')}(?![\w$])`;

/** `operand` is the pattern of an expression. A test against a literal or of its type is none. */
function isCompared(source: string, operand: string): boolean {
  const forms = [
    String.raw`(?<!typeof\s*|${LITERAL}\s*[!=]==?\s*)${operand}\s*[!=]==?(?!=|\s*${LITERAL})`,
    String.raw`(?<!${LITERAL}\s*)(?<![!=])[!=]==?\s*${operand}(?!\s*(?:[.([]|\?\.))`,
    String.raw`${LOOKUP}\(\s*(?:[\w$.]+,\s*)?${operand}\s*[,)]`,
    String.raw`switch\s*\(\s*${operand}\s*\)`,
  ];
  return new RegExp(forms.join('|')).test(source);
}

/** Where the expression or body that begins at `from` ends. */
function endOfFunction(source: string, from: number): number {
  let depth = 0;
  for (let at = from; at < source.length; at++) {
    const character = source.charAt(at);
    if ('([{'.includes(character)) depth += 1;
    else if (')]}'.includes(character)) depth -= 1;
    if (depth < 0 || (depth === 0 && ',;'.includes(character))) return at;
  }
  return source.length;
}

/** A minifier gives one short name to many variables. This leaves out the inner functions with their own. */
function withoutShadows(source: string, local: string): string {
  const list = String.raw`\([\w$,\s]*${whole(local)}[\w$,\s]*\)`;
  const heads = new RegExp(String.raw`(?:${whole(local)}|${list})\s*=>|function\s*${list}`, 'g');
  let [kept, from] = ['', 0];
  for (const { index, 0: head } of source.matchAll(heads)) {
    if (index === 0 || index < from) continue;
    kept += source.slice(from, index);
    from = endOfFunction(source, index + head.length);
  }
  return kept + source.slice(from);
}

function search(source: string, prop: string): boolean {
  if (!/^[\w$]+$/.test(prop) || !source.includes(prop)) return false;
  const access = String.raw`(?:${NAME}\??\.)*${whole(prop)}`;
  if (isCompared(source, String.raw`(?<![\w$.])${access}`)) return true;

  // As in `{ onClick: local }` and `local = props.onClick`, but not `node = ref.current`.
  const renamings = String.raw`${whole(prop)}\s*:\s*(${NAME})|(${NAME})\s*=\s*${access}(?!\.)`;
  const locals = [...source.matchAll(new RegExp(renamings, 'g'))].map(([, a, b]) => a ?? b ?? '');
  return locals.some((local) =>
    isCompared(withoutShadows(source, local), String.raw`(?<!\.)${whole(local)}`),
  );
}

const known = new WeakMap<object, Map<string, boolean>>();

/** Whether the component's own text compares this prop with another value, or looks it up. */
export function comparesProp(type: object, prop: string): boolean {
  const answers = getOrAdd(known, type, () => new Map());
  const answer = answers.get(prop) ?? search(sourceOf(type), prop);
  if (answers.size < MAX_KNOWN_PROPS) answers.set(prop, answer);
  return answer;
}
