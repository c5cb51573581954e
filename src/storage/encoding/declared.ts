// Files that name their own encoding: XML, HTML, and the coding comment of Python, Ruby and Emacs.
import type { TextReader } from '../../buffer/index.js';
import { isWellFormed } from './codec.js';
import type { Codec } from './codec.js';
import { codecFor, findCodec } from './format.js';

/** HTML asks for the declaration within 1024 bytes, but browsers also find a later one. */
const HEAD_SIZE = 4096;
/** How far from the end Emacs looks for a list of local variables. */
const END_SIZE = 3000;
const CHECKED_SIZE = 1024 * 1024;

const XML = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)["']/;
const META = /<meta\s(?:[^>]*?[\s;"'])?charset\s*=\s*["']?\s*([\w.:-]+)/i;
/** In the first line, or in the second after a comment or a blank line. */
const PYTHON = /^(?:[ \t\f]*(?:#.*)?(?:\r\n?|\n))??[ \t\f]*#.*?coding[:=][ \t]*([\w.-]+)/;
const EMACS = /^(?:.*(?:\r\n?|\n))??.*?-\*-(?:.*?[\s;])?coding:[ \t]*([\w.-]+).*-\*-/;
const EMACS_LIST = /Local Variables:(?:(?!End:)[^])*?\scoding:[ \t]*([\w.-]+)[^]*End:/;

/** Names that Python, Emacs or the web use, and iconv-lite lacks. */
const ALIASES = new Map(
  Object.entries({
    'mac-roman': 'macintosh',
    'x-mac-roman': 'macintosh',
    'x-mac-cyrillic': 'maccyrillic',
    'iso-8859-8-i': 'iso-8859-8',
    'latin-0': 'iso-8859-15',
    'cyrillic-koi8': 'koi8-r',
    'cyrillic-iso-8bit': 'iso-8859-5',
    'cyrillic-alternativnyj': 'cp866',
    'greek-iso-8bit': 'iso-8859-7',
    'hebrew-iso-8bit': 'iso-8859-8',
    'japanese-iso-8bit': 'euc-jp',
    'japanese-shift-jis': 'shift_jis',
    'euc-japan': 'euc-jp',
    'x-euc-jp': 'euc-jp',
    'chinese-iso-8bit': 'gbk',
    'chinese-gbk': 'gbk',
    'chinese-big5': 'big5',
    'korean-iso-8bit': 'euc-kr',
  }),
);

/** Files that declare the first often use the second, which has letters in place of control characters. */
const EXTENSIONS = [
  ['iso-8859-1', 'windows-1252'],
  ['iso-8859-9', 'windows-1254'],
  ['iso-8859-11', 'windows-874'],
  ['tis-620', 'windows-874'],
  ['gbk', 'gb18030'],
  ['gb2312', 'gb18030'],
];

function declaredName(head: Buffer, end: Buffer): string | undefined {
  const start = head.toString('latin1', 0, HEAD_SIZE);
  const ending = end.toString('latin1', Math.max(0, end.length - END_SIZE));
  // A program that merely prints a <meta> tag does not start with a tag.
  const markup = /^\s*</.test(start) ? start.replace(/<!--[^]*?(?:-->|$)/g, '') : '';
  const found =
    XML.exec(start) ??
    META.exec(markup) ??
    (start.includes('coding') ? (PYTHON.exec(start) ?? EMACS.exec(start)) : undefined) ??
    (ending.includes('Variables:') ? EMACS_LIST.exec(ending) : undefined);
  return found?.[1].toLowerCase();
}

function codecNamed(declared: string): Codec | undefined {
  const name = declared.replace(/-(unix|dos|mac)$/, '').replace(/^iso-(?=latin)/, '');
  return findCodec(ALIASES.get(name.replaceAll('_', '-')) ?? name);
}

/** The name that a text declares, if that is a known encoding other than this one. */
export function otherDeclaredName(text: TextReader, encoding: string): string | undefined {
  const head = text.GetText(0, text.ClampOffset(HEAD_SIZE));
  const end = text.GetText(Math.max(0, text.GetLength() - END_SIZE));
  const name = declaredName(Buffer.from(head), Buffer.from(end));
  const [declared, actual] = [name === undefined ? undefined : codecNamed(name), codecFor(encoding)];
  // A declaration of UTF-16 leaves the byte order to the byte-order mark.
  const agrees = actual.width > 1 ? declared?.width === actual.width : declared?.family === actual.family;
  return declared && !agrees ? name : undefined;
}

function fits(codec: Codec, bytes: Buffer): boolean {
  const size = bytes.length > CHECKED_SIZE ? codec.boundary(bytes, CHECKED_SIZE) : bytes.length;
  const text = codec.decode(bytes.subarray(0, size));
  return isWellFormed(text) && !/[\u0080-\u009f]/.test(text);
}

/**
 * The encoding that a file declares, if `bytes` are text in it. `head` and `end` are the file's two ends.
 * A declaration of UTF-8 is returned whatever the bytes, for the caller to weigh.
 */
export function declaredCodec(head: Buffer, end: Buffer, bytes: Buffer): Codec | undefined {
  const name = declaredName(head, end);
  // ASCII says nothing of the bytes beyond it, and a file with none has always been opened as UTF-8.
  if (name === undefined || /ascii/.test(name)) return undefined;
  const codec = codecNamed(name);
  // The declaration was read as ASCII, so the file is not in UTF-16.
  if (codec?.width !== 1) return undefined;
  if (codec.name === 'utf-8' || fits(codec, bytes)) return codec;
  const extension = EXTENSIONS.find(([base]) => codecFor(base).family === codec.family)?.[1];
  return extension && fits(codecFor(extension), bytes) ? codecFor(extension) : undefined;
}

/** A word or two of Chinese, Japanese or Korean can be valid UTF-8 by chance, as rare two-byte letters. */
export function declaredDespiteUtf8(head: Buffer, end: Buffer, bytes: Buffer): Codec | undefined {
  if (bytes.length > CHECKED_SIZE) return undefined;
  const codec = declaredCodec(head, end, bytes);
  if (!codec || codec.name === 'utf-8' || /[\xc2\xc3\xe0-\xff]/.test(bytes.toString('latin1')))
    return undefined;
  return codec.decode(bytes).length === bytes.toString().length ? codec : undefined;
}
