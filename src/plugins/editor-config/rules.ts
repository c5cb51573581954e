// Reads the .editorconfig files above a path. The library is loaded on first use, as few programs need it.
import type * as Library from 'editorconfig';
import { VipbufError } from '../../buffer/index.js';
import { loadPacked } from './packed.js';

/** What `.editorconfig` says about a file. A property that is missing, `unset` or not valid is `undefined`. */
export interface EditorConfig {
  /** From `indent_style`. */
  readonly insertSpaces: boolean | undefined;
  /** From `indent_size`. */
  readonly indentSize: number | undefined;
  /** From `tab_width`, or else `indent_size`. */
  readonly tabSize: number | undefined;
  /** From `end_of_line`. */
  readonly lineEnding: '\n' | '\r\n' | '\r' | undefined;
  /** From `charset`. */
  readonly encoding: string | undefined;
  /** From `charset`, if that is `utf-8` or `utf-8-bom`. */
  readonly bom: boolean | undefined;
  /** From `trim_trailing_whitespace`. */
  readonly trimTrailingWhitespace: boolean | undefined;
  /** From `insert_final_newline`. */
  readonly insertFinalNewline: boolean | undefined;
}

/** The widest tab and level that a buffer takes. */
const MAX_WIDTH = 1000;

const STYLES = { space: true, tab: false };
const ENDINGS = { lf: '\n', crlf: '\r\n', cr: '\r' } as const;
const FLAGS = { true: true, false: false };
const MARKS = { 'utf-8': false, 'utf-8-bom': true };
const ENCODINGS = {
  latin1: 'latin1',
  'utf-8': 'utf-8',
  'utf-8-bom': 'utf-8',
  'utf-16be': 'utf-16be',
  'utf-16le': 'utf-16le',
};

let library: typeof Library | undefined;

function lookUp<T>(table: Readonly<Record<string, T>>, value: unknown): T | undefined {
  const key = String(value).toLowerCase();
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

function widthOf(value: unknown): number | undefined {
  return typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= MAX_WIDTH
    ? value
    : undefined;
}

/** The library stops, in silence, at the first line that it cannot parse. So it gets only sections and rules. */
function cleaned(text: string): string {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim().replace(/^(\[.+\])\s+[#;].*/, '$1'));
  return lines.filter((line) => /^(\[.+\]$|[^=#;[][^=]*=)/.test(line)).join('\n');
}

function read(name: string): string | undefined {
  try {
    return cleaned(process.getBuiltinModule('node:fs').readFileSync(name, 'utf8'));
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'EISDIR') return undefined;
    throw new VipbufError(
      'OPEN_FAILED',
      `Cannot read ${name} (${message}). Make it readable, or open the file without editorConfig.`,
      { cause },
    );
  }
}

/** The files that apply, the nearest first. */
function filesAbove(path: string): Library.ECFile[] {
  const paths = process.getBuiltinModule('node:path');
  const files: Library.ECFile[] = [];
  for (let folder = path; folder !== (folder = paths.dirname(folder));) {
    const name = paths.join(folder, '.editorconfig');
    const text = read(name);
    if (text === undefined) continue;
    files.push({ name, contents: Buffer.from(text) });
    if (/^root\s*=\s*true$/im.test(text.split(/^\[/m)[0])) break;
  }
  return files;
}

function propertiesOf(path: string): Library.Props {
  const files = filesAbove(path);
  if (files.length === 0) return {};
  library ??= loadPacked('editorconfig') as typeof Library;
  return library.parseFromFilesSync(path, files, { unset: true });
}

/** `path` is absolute. */
export function readEditorConfig(path: string): EditorConfig {
  const properties = propertiesOf(path);
  return {
    insertSpaces: lookUp(STYLES, properties.indent_style),
    indentSize: widthOf(properties.indent_size),
    tabSize: widthOf(properties.tab_width),
    lineEnding: lookUp(ENDINGS, properties.end_of_line),
    encoding: lookUp(ENCODINGS, properties.charset),
    bom: lookUp(MARKS, properties.charset),
    trimTrailingWhitespace: lookUp(FLAGS, properties.trim_trailing_whitespace),
    insertFinalNewline: lookUp(FLAGS, properties.insert_final_newline),
  };
}
