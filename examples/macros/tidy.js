// Trims trailing blanks, squeezes runs of empty lines, and ends the text with one line break.
//   vipbuf run tidy.js -i src

buffer.TrimTrailingWhitespace();
buffer.ReplaceAll(/\n{3,}/, '\n\n');
if (buffer.GetLength() > 0 && buffer.GetLineLength(buffer.GetLastLineIndex()) > 0) {
  buffer.MoveToEndOfBuffer();
  buffer.Insert('\n');
}
while (buffer.GetNumberOfLines() > 1 && buffer.GetLineLength(buffer.GetLastLineIndex() - 1) === 0) {
  buffer.DeleteLine(buffer.GetLastLineIndex() - 1);
}
