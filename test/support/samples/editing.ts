const each = (names, sample) => Object.fromEntries(names.split(' ').map((name) => [name, sample]));
const lines = (buffer) => [buffer.GetModificationLine(), buffer.GetModificationLine() + 1];
/** A clipboard's name may be any whole number or string. */
const isName = (value) => value === -1 || value === '1';

export const samples = {
  ...each('GroupLeft GroupRight PartLeft PartRight'.replace(/\w+/g, 'Move$& ExtendSelection$& Delete$&'), {
    args: [2],
  }),
  ...each('GetIndentSize GetIndentation DetectIndentation InsertNewLineAndTrim', { args: [] }),
  ...each('InsertIndentation RemoveIndentation', { args: (buffer) => [lines(buffer)] }),
  ...each('ConvertIndentationToSpaces ConvertIndentationToTabs', { args: (buffer) => [2, lines(buffer)] }),
  SetIndentSize: { args: [3] },
  InsertAlignedWithTab: { args: ['a\nb'] },
  ...each('AppendCurrentLineToClipboardContents GetNumberOfClipboardElements', {
    args: ['a'],
    allows: isName,
  }),
  YankLineToClipboard: { args: [0, 'a'], allows: (value, path) => path === '1' && isName(value) },
};
