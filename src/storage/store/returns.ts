// A CR in the text just before a line break. Text that was typed or pasted as "a\r\n" means one line
// ending, so a CRLF file must not get CR CR LF for it. A file that came with CR CR LF keeps that.
import type { ExactText, Exception } from '../encoding/exact.js';
import { codecFor } from '../encoding/format.js';
import type { Format } from '../encoding/format.js';

/** Gives `hex` as the bytes of each such CR that has none yet, if its line's ending starts with a CR too. */
function withBytesForReturns(exact: ExactText, format: Format, hex: string): ExactText {
  const { text, exceptions } = exact;
  let at = text.indexOf('\r\n');
  if (at < 0) return exact;
  const known = new Map(exceptions.map((each) => [each[0], each]));
  const added: Exception[] = [];
  for (; at >= 0; at = text.indexOf('\r\n', at + 2)) {
    const unusual = format.uniform ? undefined : known.get(at + 1);
    const ending = unusual?.length === 2 ? unusual[1] : format.lineEnding;
    if (ending !== '\n' && !known.has(at)) added.push([at, 1, hex, format.encoding]);
  }
  return { text, exceptions: exceptions.concat(added).sort((one, other) => one[0] - other[0]) };
}

/** Marks those that were read from a file, so that they are written again. */
export function keepStoredReturns(exact: ExactText, format: Format): ExactText {
  if (!exact.text.includes('\r\n')) return exact;
  const bytes = codecFor(format.encoding).encode('\r') as Buffer;
  return withBytesForReturns(exact, { ...format, uniform: false }, bytes.toString('hex'));
}

/** Gives all others no bytes. */
export function dropAddedReturns(exact: ExactText, format: Format): ExactText {
  return withBytesForReturns(exact, format, '');
}
