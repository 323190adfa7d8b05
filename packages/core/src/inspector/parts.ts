import type { HoleNote } from '../telemetry/meter';
import { explainHole } from './messages';
import { html, prose, type Content, type Html } from './html';

/** For a text field. A phone would capitalise and correct what is typed. */
export const VERBATIM = html`autocapitalize="none" autocorrect="off" spellcheck="false"`;

export function section(title: string, aside: Content, body: Content): Html {
  return html`<section>
    <header>
      <h2>${title}</h2>
      ${aside}
    </header>
    ${body}
  </section>`;
}

export function remark(sentence: string): Html {
  return html`<p class="soft">${prose(sentence)}</p>`;
}

export interface Row {
  name: string;
  cells: Content[];
  /** Made by `note`. They are listed under the cells. */
  notes?: Html[];
}

/** A narrow screen has no row of headings, so each cell carries its own. */
function tableRow({ name, cells, notes = [] }: Row, headings: readonly string[]): Html {
  const list = html`<tr class="notes">
    <td colspan="${cells.length + 1}">
      <ul>
        ${notes}
      </ul>
    </td>
  </tr>`;
  return html`<tbody>
    <tr>
      <th scope="row">${name}</th>
      ${cells.map((cell, index) => html`<td data-heading="${headings[index + 1]}">${cell}</td>`)}
    </tr>
    ${notes.length > 0 && list}
  </tbody>`;
}

export function table(headings: readonly string[], rows: readonly Row[]): Html {
  return html`<table>
    <thead>
      <tr>
        ${headings.map((heading) => html`<th scope="col">${heading}</th>`)}
      </tr>
    </thead>
    ${rows.map((row) => tableRow(row, headings))}
  </table>`;
}

export function note(kind: string, body: Content): Html {
  return html`<li><span class="kind">${kind}</span><span>${body}</span></li>`;
}

const MAX_DETAIL_LENGTH = 300;

/** A code with its detail, which may be the app's text, and then our message on it. */
export function cause(code: string, detail: string | undefined, message: string): Html {
  const shown = detail ? `${code}: ${detail.slice(0, MAX_DETAIL_LENGTH)}` : code;
  return html`<code class="cause">${shown}</code> ${prose(message)}`;
}

export function livePart({ cause: code, where, context }: HoleNote, isDeep: boolean): Html {
  return cause(code, context ? `${where} reads ${context}` : where, explainHole(code, isDeep));
}

export function purgeButton(field: 'path' | 'component', value: string): Html {
  return html`<form method="post">
    <button name="${field}" value="${value}" aria-label="Purge ${value}">Purge</button>
  </form>`;
}
