// Adds the way out to the errors that a macro's author meets first.
import type { TextBuffer } from '../../buffer/index.js';
import { nearest } from '../../buffer/nearest.js';
import type { Job } from './options.js';

const IN_THEIR_PLACE =
  'A macro has no modules: it has buffer, args, console and the standard JavaScript objects. ' +
  'Pass data in through args, or add a command to the buffer with a plugin or ExpandWith.';

/** `require`, an import statement and `import()`, as V8 and QuickJS word it. */
const NO_REQUIRE = /^ReferenceError: '?(require|module|exports)'? is not defined/;
const NO_IMPORT = /^(Not supported|ReferenceError: could not load module)/;
const IMPORT_STATEMENT = /(^|[;}])\s*(import\s*[\w{*"'.]|export\s)/;

const LONGEST_NAME = 64;
const LONGEST_LINE = 10_000;

/** The name that was called and is no function. QuickJS does not give it, so it is read from the code. */
function missingName(
  message: string,
  line: string,
  column: number,
  names: readonly string[],
): string | undefined {
  if (message !== 'TypeError: not a function')
    return /^TypeError: (?:[\w$]+\.)?(?:buffer|buf|b)\.([\w$]+) is not a function/.exec(message)?.[1];
  const calls = [...line.matchAll(/\b(?:buffer|buf|b)\s*\.\s*([\w$]+)\s*\(/g)];
  const unknown = calls.filter(([, name]) => !names.includes(name));
  return (unknown.findLast(({ index }) => index < column) ?? unknown[0])?.[1];
}

/** The message of what a macro threw, with advice if there is any. `names` are the functions of its buffer. */
export function advise(
  message: string,
  [lineNumber, column]: number[],
  job: Job,
  buffer: TextBuffer,
  names: readonly string[],
): string {
  const line = (job.code.split(/\r\n|[\n\r\u2028\u2029]/, lineNumber ?? 0).at(-1) ?? '').slice(
    0,
    LONGEST_LINE,
  );
  const importing = message.startsWith('SyntaxError')
    ? IMPORT_STATEMENT.test(line)
    : NO_IMPORT.test(message) && job.code.includes('import');
  if (importing || NO_REQUIRE.test(message)) return `${message}. ${IN_THEIR_PLACE}`;
  const name = missingName(message, line, column, names);
  if (name === undefined || name.length > LONGEST_NAME || names.includes(name)) return message;
  const fact = `TypeError: buffer.${name} is not a function`;
  const info = buffer.GetCommands().get(name);
  if (info?.hostOnly) return `${fact}. Only the host may call ${name}, before or after the macro.`;
  if (info && job.allow) return `${fact}. The option allow does not list it.`;
  const meant = nearest(name, names);
  return meant ? `${fact}; did you mean ${meant}?` : `${fact}.`;
}
