import { readFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { recordedOrScript, replaceEdit } from './edits.js';
import type { MacroFlags, ReplaceFlags } from './edits.js';
import { findInputs } from './inputs.js';
import { EXIT } from './job.js';
import type { Edit, Job } from './job.js';
import { Supervisor } from './supervisor.js';
import { isTerminal, patchStyle, printable, say, STDERR, STDOUT, writeAll } from './terminal.js';

/** The most that `--jobs` may be. Each is a thread, and for a script also a process. */
export const MAX_JOBS: number = 256;

const SCRIPT_MEMORY_MB = 1024;
const MILLISECONDS: Record<string, number> = { '': 1, ms: 1, s: 1000, m: 60_000 };

const EXAMPLES = {
  run: `
  vipbuf run tidy.js -i src                     run a macro on each file in a folder
  vipbuf run recorded.json --each-line a.csv    play a recorded macro on each line
  ls | vipbuf run -e 'buffer.SortLines()'       filter standard input`,
  replace: `
  vipbuf replace colour color -i 'docs/**/*.md' replace text in place
  vipbuf replace --regex '(\\d+)px' '$1pt' --diff a.css
  vipbuf replace -i -- --old --new run.sh       a pattern that starts with a dash`,
  recover: `
  vipbuf recover notes.txt                      show unsaved work after a crash
  vipbuf recover notes.txt --apply              save it`,
};

const EXIT_CODES = `

Exit codes: 0 success; 1 --check would change a file, or --require-change changed none; 2 an error.`;

interface CommonFlags {
  readonly inPlace?: boolean;
  readonly diff?: boolean;
  readonly check?: boolean;
  readonly requireChange?: boolean;
  readonly encoding?: string;
  readonly timeout?: number;
  readonly jobs?: number;
  readonly plugin?: string[];
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && +text >= least && +text <= most) return +text;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function duration(text: string): number {
  const [, number, unit] = /^(\d*\.?\d+)(ms|s|m|)$/.exec(text) ?? [];
  if (+number > 0) return Math.ceil(+number * MILLISECONDS[unit]);
  throw new InvalidArgumentError('Give a time above 0, such as 500 (milliseconds), 10s or 2m.');
}

function keyAndValue(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at > 0) return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
  throw new InvalidArgumentError('Write it as key=value.');
}

function withCommonOptions(command: Command): Command {
  return command
    .addOption(
      new Option('-i, --in-place', 'save the files: all of them, or none').conflicts(['diff', 'check']),
    )
    .option('--diff', 'print a patch, and save nothing')
    .option('--check', 'list the files that would change, and exit 1 if there is one')
    .option('--require-change', 'exit 1 if nothing changed')
    .option('--encoding <name>', "the files' encoding (default: detected)")
    .option('--timeout <time>', 'for each file: 500 (milliseconds), 10s, 2m (default: none)', duration)
    .option('-j, --jobs <count>', 'files to work on at once (default: one a core)', wholeNumber(1, MAX_JOBS));
}

async function edit(what: Edit, paths: readonly string[], flags: CommonFlags): Promise<void> {
  const mode = flags.inPlace ? 'in-place' : flags.diff ? 'diff' : flags.check ? 'check' : 'print';
  const job: Job = {
    edit: what,
    mode,
    inputs: await findInputs(paths, mode),
    plugins: flags.plugin ?? [],
    encoding: flags.encoding,
    timeoutMs: flags.timeout,
    patchStyle: mode === 'diff' ? patchStyle() : 'exact',
    showsProgress: isTerminal(STDERR) && process.env.TERM !== 'dumb',
    tag: Math.random().toString(36).slice(2, 12).padEnd(10, '0'),
  };
  const ending = await new Supervisor(job).run(flags.jobs);
  const isUnmet = ending === 'changed' ? flags.check : ending === 'unchanged' && flags.requireChange;
  if (isUnmet && ending === 'unchanged') say('vipbuf: Nothing changed, and --require-change was given.\n');
  process.exitCode = ending === 'failed' ? EXIT.error : isUnmet ? EXIT.unmet : EXIT.success;
}

function addRun(program: Command): void {
  const run = program
    .command('run')
    .description('run a macro on files, or on standard input')
    .usage('[options] (<macro> | -e <code>) [files...]')
    .argument('[macro]', 'a .js or .ts script, or a recorded .json macro')
    .argument('[files...]', 'files, folders and globs')
    .option('-e, --eval <code>', 'run this JavaScript in place of a macro file')
    .option('--arg <key=value>', 'give the script args.key, a string (repeatable)', keyAndValue)
    .option('--each-line', 'run the macro at the start of each line')
    .option('--plugin <module>', 'load the plugins that a module exports (repeatable)', collect)
    .option('--memory <megabytes>', "the script's heap", wholeNumber(8, 65_536), SCRIPT_MEMORY_MB);
  withCommonOptions(run)
    .addHelpText('after', `\nExamples:${EXAMPLES.run}${EXIT_CODES}`)
    .action(async (_macro, _files, flags: CommonFlags & MacroFlags) => {
      const paths = [...run.args];
      const macro = flags.eval === undefined ? paths.shift() : undefined;
      await edit(await recordedOrScript(macro, flags), paths, flags);
    });
}

function addReplace(program: Command): void {
  const replace = program
    .command('replace')
    .description('replace each match in files, or in standard input')
    .argument('<pattern>', 'the text to find')
    .argument('<replacement>', 'the text to put in its place')
    .argument('[files...]', 'files, folders and globs')
    .option('--regex', 'the pattern is a JavaScript regex; the replacement may hold $1, ${1}, $<name> and $&')
    .option('--multiline', 'let \\s and [^x] match line breaks, as they do anyway if the regex has \\n')
    .option('--ignore-case', 'match upper and lower case alike')
    .option('--word', 'match whole words only')
    .option('--preserve-case', 'ignore case, and give each replacement the case of its match');
  withCommonOptions(replace)
    .addHelpText('after', `\nExamples:${EXAMPLES.replace}${EXIT_CODES}`)
    .action((pattern: string, replacement: string, paths: string[], flags: CommonFlags & ReplaceFlags) =>
      edit(replaceEdit(pattern, replacement, flags), paths, flags),
    );
}

function addRecover(program: Command): void {
  program
    .command('recover')
    .description("show the unsaved work in a file's journal")
    .argument('<file>', 'the file that was being edited')
    .addOption(new Option('--apply', 'save the work to the file').conflicts('discard'))
    .option('--discard', 'delete the work')
    .addHelpText('after', `\nExamples:${EXAMPLES.recover}`)
    .action(async (path: string, flags: { apply?: boolean; discard?: boolean }) => {
      const { recover } = await import('./recover.js');
      recover(path, flags.apply ? 'apply' : flags.discard ? 'discard' : 'show');
    });
}

/** This code runs from dist/. */
function version(): string {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

export function createProgram(): Command {
  const program = new Command('vipbuf')
    .description('Edit files with macros and replacements. Bytes that no edit touches stay as they are.')
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride()
    .configureOutput({
      writeOut: (text) => writeAll(STDOUT, Buffer.from(text)),
      writeErr: say,
      outputError: (text) =>
        say(
          text
            .replace(/^error: unknown option '(?!--?\w).*/, '$&. If it is text, put -- before it.')
            .replace(/^error:/, 'vipbuf:')
            .replace(/.+/g, printable)
            .replaceAll('\r', ''),
        ),
    })
    .version(version())
    .enablePositionalOptions()
    .addHelpText('after', `\nExamples:${Object.values(EXAMPLES).join('')}${EXIT_CODES}`);
  addRun(program);
  addReplace(program);
  addRecover(program);
  return program;
}
