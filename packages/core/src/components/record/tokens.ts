import { randomBytes } from 'node:crypto';
import type { Props } from '../../cache/component-options';
import type { Part } from '../plan/plan';
import type { Blank, TemplateValue, Position } from '../plan/positions';
import { inPlaceOf, type Element } from '../internals/react';
import { takesOnlyText, type HostScope } from '../internals/host-rules';

const PREFIX = `t${randomBytes(8).toString('hex')}n`;
const TOKEN_TEXT = new RegExp(`${PREFIX}(\\d+)e`);

/** React's checks in development read these from every child, and a string has none of them. */
const HARMLESS_READS = new Set<unknown>(['$$typeof', Symbol.iterator, '@@iterator']);

const URL_ATTRIBUTES = new Set(['href', 'src', 'action', 'formAction', 'xlinkHref', 'data']);

/** React writes these without their value, alike for every value that gets a token. */
const FLAG_ATTRIBUTES = new Set([
  'autoFocus',
  'checked',
  'defaultChecked',
  'disabled',
  'hidden',
  'multiple',
  'open',
  'readOnly',
  'required',
]);

/** One place where a token went into a host element. */
interface Placement {
  blank: Blank;
  /** The attribute or other place, for messages. */
  where: string;
  /** Set for a number in `style`, which gets a unit or not by the property. */
  styleName?: string;
}

function positionOfText(tag: string): Position {
  if (tag === 'script' || tag === 'style') return 'code';
  return tag === 'pre' || tag === 'listing' || tag === 'textarea' ? 'preformatted' : 'text';
}

/** Objects that stand for template values in one render, and tell if a component looks at them. */
export class Tokens {
  readonly placements: Placement[] = [];
  /** Why the values cannot be filled in. */
  fault: string | undefined;
  private readonly indexes = new Map<unknown, number>();

  constructor(
    private readonly names: readonly string[],
    private readonly values: readonly TemplateValue[],
  ) {}

  create(index: number): object {
    const misuse = (): never => {
      this.refuse(index, 'is used in an expression, and not just written out');
      throw new TypeError('ssr-cache: a template value was used in an expression');
    };
    const get = (_target: object, field: PropertyKey): undefined =>
      HARMLESS_READS.has(field) ? undefined : misuse();
    const token = new Proxy({}, { get, has: misuse, ownKeys: misuse, set: misuse });
    this.indexes.set(token, index);
    return token;
  }

  /** Turns a token into text that can be found in the markup. Other values stay as they are. */
  place<T>(value: T, position: Position, where = 'text', styleName?: string): T | string {
    const index = this.indexes.get(value);
    if (index === undefined) return value;
    const isNumber = typeof this.values[index] === 'number';
    const placement = {
      blank: [index, position] as Blank,
      where,
      styleName: isNumber ? styleName : undefined,
    };
    return `${PREFIX}${this.placements.push(placement) - 1}e`;
  }

  /** Places the tokens in a host element's attributes, and in children that are not elements. */
  placeIn(element: Element, scope: HostScope): Element {
    const tag = element.type as string;
    const placedBefore = this.placements.length;
    const props: Props = {};
    for (const [name, value] of Object.entries(element.props)) {
      props[name] = this.placeProp(tag, name, value);
    }
    const first = this.placements[placedBefore];
    if (!first) return element;
    if (tag === 'option' && (scope.select?.value ?? scope.select?.defaultValue) != null) {
      this.refuse(first.blank[0], 'may decide which option is selected');
    }
    return inPlaceOf(element, tag, props);
  }

  /** Refuses a value that React left out: it may write another value there. */
  checkWritten(html: string): void {
    this.placements.forEach(({ blank, where }, number) => {
      if (FLAG_ATTRIBUTES.has(where) || html.includes(`${PREFIX}${number}e`)) return;
      this.refuse(blank[0], `goes into ${where}, where React does not write it as it is`);
    });
  }

  /** Splits text at its tokens. Outside markup React will do the escaping. */
  split(text: string, isMarkup: boolean): Part[] {
    return text.split(TOKEN_TEXT).map((piece, at): Part => {
      const blank = at % 2 === 1 ? this.placements[Number(piece)]?.blank : undefined;
      if (!blank) return piece;
      return isMarkup ? blank : [blank[0], 'raw'];
    });
  }

  private refuse(index: number, problem: string): void {
    this.fault ??= `${this.names[index]} ${problem}`;
  }

  private placeProp(tag: string, name: string, value: unknown): unknown {
    if (name === 'children') return this.placeChildren(tag, value);
    if (this.indexes.has(value)) {
      const isText = tag === 'textarea' && (name === 'value' || name === 'defaultValue');
      if (isText) return this.place(value, 'preformatted', name);
      return this.place(value, URL_ATTRIBUTES.has(name) ? 'url' : 'text', name);
    }
    if (typeof value !== 'object' || value === null) return value;
    if (name === 'style') {
      const placed = Object.entries(value).map(([styleName, each]: [string, unknown]) => [
        styleName,
        this.place(each, 'style', name, styleName),
      ]);
      return Object.fromEntries(placed);
    }
    if (name !== 'dangerouslySetInnerHTML') return value;
    const position = positionOfText(tag) === 'preformatted' ? 'rawPreformatted' : 'raw';
    return { __html: this.place((value as Props).__html, position, name) };
  }

  private placeChildren(tag: string, children: unknown): unknown {
    const position = positionOfText(tag);
    if (!Array.isArray(children) || !takesOnlyText(tag)) return this.place(children, position);
    return children.map((child) => this.placeChildren(tag, child));
  }
}
