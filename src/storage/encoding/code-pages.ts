// The code pages that a guess may name: those that jschardet knows and iconv-lite can write.

/** A guess multiplies jschardet's confidence by one of these, since a few words fit many code pages. */
export const COMMON = 1;
export const UNCOMMON = 0.85;
export const RARE = 0.6;

export interface CodePage {
  readonly name: string;
  /** What jschardet calls it. */
  readonly alias: string;
  readonly weight: number;
}

const page = (name: string, weight: number, alias: string = name): CodePage => ({ name, alias, weight });
const windows = (number: number): CodePage => page(`windows-${number}`, COMMON, `cp${number}`);
const iso = (part: number, weight: number): CodePage => page(`iso-8859-${part}`, weight, `iso8859-${part}`);

export const WESTERN: CodePage = windows(1252);

export const MULTI_BYTE: readonly CodePage[] = [
  page('gb18030', COMMON),
  page('shift_jis', COMMON, 'cp932'),
  page('euc-kr', COMMON, 'cp949'),
  page('big5', COMMON, 'big5hkscs'),
  page('euc-jp', COMMON, 'euc_jis_2004'),
];

/**
 * Of two that read a file alike, the earlier is chosen. ISO 8859-1, -8, -9 and -11 are left out, because a
 * Windows code page has their letters at the same bytes.
 */
export const CODE_PAGES: readonly CodePage[] = [
  WESTERN,
  ...[1250, 1251, 1254, 1253, 1255, 1256].map(windows),
  ...MULTI_BYTE,
  page('windows-874', COMMON, 'cp874'),
  page('windows-1257', UNCOMMON, 'cp1257'),
  iso(2, COMMON),
  iso(7, COMMON),
  page('koi8-r', COMMON),
  page('koi8-u', COMMON),
  page('cp866', COMMON),
  ...[15, 5, 6, 13].map((part) => iso(part, UNCOMMON)),
  ...['cp850', 'cp437', 'cp852'].map((name) => page(name, UNCOMMON)),
  page('macintosh', UNCOMMON, 'mac-roman'),
  page('windows-1258', UNCOMMON, 'cp1258'),
  ...[3, 4, 10, 14, 16].map((part) => iso(part, RARE)),
  ...['cyrillic', 'greek', 'iceland', 'turkish'].map((name) => page(`mac${name}`, RARE, `mac-${name}`)),
  page('maccenteuro', RARE, 'mac-latin2'),
  ...[720, 737, 775, 855, 857, 860, 861, 862, 863, 864, 865, 869, 1125].map((id) => page(`cp${id}`, RARE)),
  page('koi8-t', RARE),
  page('rk1048', RARE, 'kz1048'),
  page('pt154', RARE, 'ptcp154'),
];
