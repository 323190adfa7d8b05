// The samples of a page of the manual, and the output that the page shows for the first of them.
const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { promisify } = require('node:util');
const { fencesOf } = require('./fences');

const FILE_NAME = /^\/\/ ([\w/.-]+\.tsx?)\b/;
const ADDRESS = /localhost:(\d+)/g;

const fencesIn = (page) => fencesOf(readFileSync(page, 'utf8'));

/** A sample whose first line names a file, as in `// app/root.tsx`, has that as its `path`. */
function samplesOf(page) {
  return fencesIn(page)
    .filter(({ language }) => language === 'ts' || language === 'tsx')
    .map((fence) => ({ ...fence, page, path: FILE_NAME.exec(fence.code)?.[1] }));
}

/** A `text` block is all that a program prints, and a `console` block is a dialogue with a server. */
function outputOf(sample) {
  const isOutput = ({ language }) => language === 'text' || language === 'console';
  return fencesIn(sample.page).find((fence) => fence.line > sample.line && isOutput(fence));
}

/** The ports that the commands of a `console` block ask. */
function portsOf({ code }) {
  return [...new Set([...code.matchAll(ADDRESS)].map((match) => match[1]))];
}

/** Runs each `$` command, which must print the lines below it. `ports` maps the page's to real ones. */
async function checkDialogue({ code }, ports) {
  const steps = code.split(/^\$ /m).slice(1);
  const dialogue = steps.map((step) => step.trimEnd().split('\n'));
  assert(
    dialogue.some((lines) => lines.length > 1),
    'The console block shows no output.',
  );
  for (const [command, ...expected] of dialogue) {
    const local = command.replace(ADDRESS, (_address, port) => `127.0.0.1:${ports[port]}`);
    const options = { env: { ...process.env, no_proxy: '127.0.0.1' }, timeout: 30_000 };
    const { stdout } = await promisify(execFile)('sh', ['-c', local], options);
    const printed = stdout.split(/\r?\n/);
    const missing = expected.find((line) => !printed.includes(line));
    assert(!missing, `\`${command}\` did not print "${missing}", but:\n${stdout.slice(0, 800)}`);
  }
}

module.exports = { checkDialogue, outputOf, portsOf, samplesOf };
