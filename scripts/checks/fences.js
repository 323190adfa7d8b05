const FENCE = /^([ \t]*)(`{3,})(\w*)[^\n]*\n([\s\S]*?)^[ \t]*\2[ \t]*$/gm;

/** The fenced blocks of a Markdown text. `line` is the number of a block's first line of code. */
function fencesOf(markdown) {
  return [...markdown.matchAll(FENCE)].map((match) => ({
    language: match[3],
    code: match[4],
    line: markdown.slice(0, match.index).split('\n').length + 1,
  }));
}

/** The text with its fenced blocks left blank, so that line numbers stay as they are. */
function withoutFences(markdown) {
  return markdown.replace(FENCE, (block) => block.replace(/[^\n]/g, ''));
}

module.exports = { fencesOf, withoutFences };
