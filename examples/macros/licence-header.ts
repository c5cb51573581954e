// Starts each file with an SPDX licence line, below a #! line if there is one.
//   vipbuf run licence-header.ts --arg licence=MIT -i 'src/**/*.ts'

const { licence, comment = '//' } = args as { licence?: string; comment?: string };
if (!licence) throw new Error('Name the licence: --arg licence=MIT');

const header: string = `${comment} SPDX-License-Identifier: ${licence}`;
const line: number = buffer.GetLineText(0).startsWith('#!') ? 1 : 0;
if (buffer.HasLine(line) && buffer.GetLineText(line).includes('SPDX-License-Identifier:')) {
  buffer.SetLineText(line, header);
} else {
  buffer.InsertLines(line, header);
}
