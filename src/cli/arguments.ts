import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { recordedOrScript } from './edits.js';
import type { MacroFlags } from './edits.js';
import {
  collect,
  duration,
  encodingName,
  folder,
  keyAndValue,
  lineEnding,
  suffix,
  wholeNumber,
} from './option-values.js';
import type { RecoverFlags } from './recover.js';
import { replaceEdit } from './replace/plan.js';
import type { ReplaceFlags } from './replace/plan.js';
import { runJob } from './run-job.js';
import type { CommonFlags } from './run-job.js';
import { printable, say, STDOUT, writeAll } from './terminal.js';

/** The most that `--jobs` may be. Each is a thread, and for a script also a process. */
export const MAX_JOBS: number = 256;

const SCRIPT_MEMORY_MB = 1024;

const EXAMPLES = {
  run: `
  vipbuf run tidy.js -i src                     run a macro on each file in a folder
  vipbuf run recorded.json --each-line a.csv    play a recorded macro on each line
  ls | vipbuf run -e 'buffer.SortLines()'       filter standard input`,
  replace: `
  vipbuf replace colour color -i 'docs/**/*.md' replace text in place
  vipbuf replace --regex '(\\d+)px' '$1pt' --diff a.css
  vipbuf replace old new -i . --gitignore       in a project, but not in what git ignores
  vipbuf replace -i -- --old --new run.sh       a pattern that starts with a dash`,
  convert: `
  vipbuf convert --line-ending lf -i src        give every line the same ending
  vipbuf convert --encoding gbk --to-encoding utf-8 -i a.txt`,
  recover: `
  vipbuf recover notes.txt                      show unsaved work after a crash
  vipbuf recover notes.txt --apply              save it`,
};

const EXIT_CODES = `

Exit codes: 0 success; 1 --check would change a file, or --require-change changed none; 2 an error.`;

const stateFolderOption = (): Option =>
  new Option(
    '--state-folder [folder]',
    "where journals and locks are kept (alone: the system's place for state)",
  ).argParser(folder);

function withCommonOptions(command: Command, argv: readonly string[]): Command {
  // Once a digit is an option, commander no longer takes -1 for text. So -0 is one only where it has a use.
  const nullFlags = argv.some((each) => /^--files-from(=|$)/.test(each)) ? '-0, --null' : '--null';
  return command
    .addOption(
      new Option('-i, --in-place', 'save the files: all of them, or none').conflicts(['diff', 'check']),
    )
    .option('--backup <suffix>', 'with -i, keep each old file under its name plus this', suffix)
    .option('--diff', 'print a patch, and save nothing')
    .option('--check', 'list the files that would change, and exit 1 if there is one')
    .option('--require-change', 'exit 1 if nothing changed')
    .option('--exclude <glob>', 'leave out the files and folders that match (repeatable)', collect)
    .option('--gitignore', 'leave out the files that git ignores')
    .option('--files-from <file>', 'read the names of files from this list, or with - from standard input')
    .option(nullFlags, 'or -0: the names in that list end with a zero byte, not a line break')
    .option('--encoding <name>', "the files' encoding (default: detected)", encodingName)
    .option('--to-encoding <name>', 'convert the files to this encoding', encodingName)
    .option('--line-ending <lf|crlf>', 'end every line with this', lineEnding)
    .option(
      '--editorconfig',
      "obey .editorconfig: a macro's indentation, and the rules on saving each changed file",
    )
    .option('--timeout <time>', 'for each file: 500 (milliseconds), 10s, 2m (default: none)', duration)
    .option('-j, --jobs <count>', 'files to work on at once (default: one a core)', wholeNumber(1, MAX_JOBS))
    .addOption(stateFolderOption());
}

function addRun(program: Command, argv: readonly string[]): void {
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
  withCommonOptions(run, argv)
    .addHelpText('after', `\nExamples:${EXAMPLES.run}${EXIT_CODES}`)
    .action(async (_macro, _files, flags: CommonFlags & MacroFlags) => {
      const paths = [...run.args];
      const macro = flags.eval === undefined ? paths.shift() : undefined;
      await runJob(await recordedOrScript(macro, flags), paths, flags);
    });
}

function addReplace(program: Command, argv: readonly string[]): void {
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
    .option('--preserve-case', 'ignore case, and give each replacement the case of its match')
    .option('--escapes', 'read \\n, \\r, \\t, \\\\, \\U, \\L, \\E, \\u and \\l in the replacement')
    .option(
      '--max <count>',
      'replace only the first matches of each file',
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    );
  withCommonOptions(replace, argv)
    .addHelpText('after', `\nExamples:${EXAMPLES.replace}${EXIT_CODES}`)
    .action((pattern: string, replacement: string, paths: string[], flags: CommonFlags & ReplaceFlags) =>
      runJob(replaceEdit(pattern, replacement, flags), paths, flags),
    );
}

function addConvert(program: Command, argv: readonly string[]): void {
  const convert = program
    .command('convert')
    .description('change the line endings or the encoding of files, or of standard input')
    .argument('[files...]', 'files, folders and globs');
  withCommonOptions(convert, argv)
    .addHelpText('after', `\nExamples:${EXAMPLES.convert}${EXIT_CODES}`)
    .action((paths: string[], flags: CommonFlags) => {
      if (flags.lineEnding || flags.toEncoding || flags.editorconfig)
        return runJob({ kind: 'convert' }, paths, flags);
      throw new Error('Say what to convert to, with --line-ending or --to-encoding. Or give --editorconfig.');
    });
}

function addRecover(program: Command): void {
  program
    .command('recover')
    .description("show the unsaved work in a file's journal")
    .argument('<file>', 'the file that was being edited')
    .addOption(new Option('--apply', 'save the work to the file').conflicts('discard'))
    .option('--discard', 'delete the work')
    .option('--force', 'go on though the file is locked, or cannot be shown to be unchanged')
    .addOption(stateFolderOption())
    .addHelpText('after', `\nExamples:${EXAMPLES.recover}`)
    .action(async (path: string, flags: RecoverFlags) => {
      const { recover } = await import('./recover.js');
      recover(path, flags);
    });
}

/** This code runs from dist/. */
function version(): string {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

export function createProgram(argv: readonly string[]): Command {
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
  addRun(program, argv);
  addReplace(program, argv);
  addConvert(program, argv);
  addRecover(program);
  return program;
}
