// Puts a stream together as a browser does. React numbers the parts in the order that they were ready.
// It reads one row to a line, so it cannot follow a payload with another stream inside it.

const ROW = /^([\da-f]*):(.*)$/s;
const REFERENCE = /"\$([L@QWh]?)([\da-f]+)(:[^"]*)?"/g;
const DIV_TAG = /(<div[ >][^<]*|<\/div>)/;
const PART_START = /^<div hidden id="S:(\w+)">(.*)/s;
const PLACING_SCRIPT = /<script>\$R[BCS][=(].*?<\/script>/gs;
const PLACING_CALL = /\$R[CS]\("([BS]):(\w+)","[SP]:(\w+)"\)/g;
const HOLE = /<template id="P:(\w+)"><\/template>/g;
const BOUNDARY = /<!--\$\?--><template id="B:(\w+)"><\/template>.*?<!--\/\$-->/gs;

/** An RSC payload with each reference replaced by its row. Rows that nothing refers to come last. */
function assemblePayload(payload) {
  const rows = new Map();
  for (const line of payload.split('\n')) {
    const [, id = '', text = line] = ROW.exec(line) ?? [];
    rows.set(id, [...(rows.get(id) ?? []), text]);
  }

  const unused = new Set(rows.keys());
  function expand(id, parents) {
    if (!rows.has(id)) return `MISSING ${id}`;
    if (parents.includes(id)) return `PARENT ${parents.length - parents.indexOf(id)}`;
    unused.delete(id);
    const inline = (_, kind, target, path = '') =>
      `${kind}(${expand(target, [...parents, id])})${path}`;
    return rows.get(id).join('\n').replace(REFERENCE, inline);
  }

  const root = expand('0', []);
  const rest = [...unused].map((id) => expand(id, []));
  return [root, ...rest.sort()].join('\n');
}

/** Takes the hidden parts out of a document. One ends where its `div` closes. */
function takeParts(html) {
  const parts = new Map();
  let rest = '';
  let id;
  let depth = 0;
  for (const piece of html.split(DIV_TAG)) {
    if (depth > 0) {
      if (piece === '</div>') depth--;
      else if (DIV_TAG.test(piece)) depth++;
      if (depth > 0) parts.set(id, parts.get(id) + piece);
      continue;
    }
    const start = PART_START.exec(piece);
    if (start) {
      id = start[1];
      depth = 1;
      parts.set(id, start[2]);
    } else {
      rest += piece;
    }
  }
  return { parts, rest };
}

/** HTML with each streamed part in its place. A place that no script fills says MISSING. */
function assembleMarkup(html) {
  const { parts, rest } = takeParts(html);
  const placed = new Map();
  for (const [, kind, first, second] of html.matchAll(PLACING_CALL)) {
    if (kind === 'B') placed.set(`B:${first}`, parts.get(second));
    else placed.set(`P:${second}`, parts.get(first));
  }

  function fill(markup = 'MISSING') {
    return markup
      .replace(BOUNDARY, (_, id) => `<!--$-->${fill(placed.get(`B:${id}`))}<!--/$-->`)
      .replace(HOLE, (_, id) => fill(placed.get(`P:${id}`)));
  }
  return fill(rest.replace(PLACING_SCRIPT, ''));
}

module.exports = { assembleMarkup, assemblePayload };
