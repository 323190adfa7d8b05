/** Markup that is safe to send. Only `html` makes it, so a plain string is always text. */
export class Html {
  constructor(readonly source: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function toSource(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Html) return content.source;
  if (typeof content === 'object') return content.map(toSource).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose values are escaped, for use in text and in quoted attributes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part + toSource(values[index])).join(''));
}

/** One of our own sentences, with `backticks` shown as code. */
export function prose(sentence: string): Content {
  return sentence.split('`').map((part, index) => (index % 2 ? html`<code>${part}</code>` : part));
}
