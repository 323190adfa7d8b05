const { execFile } = require('node:child_process');
const { join } = require('node:path');
const { promisify } = require('node:util');

const root = join(__dirname, '..', '..');

/** `npm run` passes its settings on, which would tie an install elsewhere to this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package_|config_local_prefix)/.test(name)),
);

/** Gives what the program printed. If it fails, so does this, with that as the error's `output`. */
async function run(cwd, program, ...args) {
  try {
    const options = { cwd, env, maxBuffer: 2 ** 26, timeout: 600_000 };
    return (await promisify(execFile)(program, args, options)).stdout;
  } catch (error) {
    const output = `${error.stdout ?? ''}${error.stderr ?? ''}` || error.message;
    throw Object.assign(new Error(`${program} ${args.join(' ')}\n${output}`), { output });
  }
}

/** The path of a program that one of our development dependencies brings. */
function tool(name) {
  return join(root, 'node_modules', '.bin', name);
}

module.exports = { root, run, tool };
