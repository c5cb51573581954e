// Writes a Markdown file's headings between the lines <!-- toc --> and <!-- /toc -->.
//   vipbuf run table-of-contents.js --check README.md

const start = buffer.FindOccurrence(/^<!-- toc -->$/);
if (!start) return;
const end = buffer.FindOccurrence(/^<!-- \/toc -->$/, { from: [start.line, 0] });
if (!end) throw new Error(`The <!-- toc --> on line ${start.line + 1} has no <!-- /toc -->.`);

const entries = [];
const uses = new Map();
let inCode = false;
for (const line of buffer.Lines()) {
  if (line.startsWith('```')) inCode = !inCode;
  const [, hashes, title] = /^(#{2,6}) +(.+)/.exec(line) ?? [];
  if (inCode || !title) continue;
  const slug = title
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
  const earlier = uses.get(slug) ?? 0;
  uses.set(slug, earlier + 1);
  entries.push(`${'  '.repeat(hashes.length - 2)}- [${title}](#${slug}${earlier ? `-${earlier}` : ''})\n`);
}
buffer.Replace(buffer.GetOffset(start.line + 1, 0), buffer.GetOffset(end.line, 0), entries.join(''));
