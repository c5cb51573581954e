// The loops that people write first in a script, in `Do` and in Neovim. Each times only its loop.
import { createBuffer } from '../../dist/index.js';

export const textOf = (lines) =>
  Array.from(
    { length: lines },
    (_, at) => `line number ${at} has some ${at % 2 ? 'foo' : 'bar'} in its text`,
  ).join('\n');

/** Each loop leaves a number in `sum`. Half of the lines have a match. */
export const LOOPS = {
  set: {
    js: `for (let i = 0, n = buffer.GetNumberOfLines(); i < n; i++) buffer.SetLineText(i, i + ': ' + buffer.GetLineText(i));`,
    lua: `for i = 0, api.nvim_buf_line_count(0) - 1 do
      api.nvim_buf_set_lines(0, i, i + 1, true, { i .. ': ' .. api.nvim_buf_get_lines(0, i, i + 1, true)[1] }) end`,
    vim: `for i in range(1, line('$'))\n call setline(i, (i - 1) . ': ' . getline(i))\n endfor`,
  },
  find: {
    js: `for (let hit; (hit = buffer.FindNextOccurrence('foo')); sum++) {
      buffer.SetModificationPosition(hit.endLine, hit.endCharacter);
      buffer.Insert('!');
    }`,
    lua: `while true do
      local at = vim.fn.searchpos('foo', 'W')
      if at[1] == 0 then break end
      api.nvim_win_set_cursor(0, { at[1], at[2] + 2 })
      api.nvim_buf_set_text(0, at[1] - 1, at[2] + 2, at[1] - 1, at[2] + 2, { '!' })
      sum = sum + 1
    end`,
    vim: `while search('foo', 'We')\n normal! a!\n let sum += 1\n endwhile`,
  },
  read: {
    js: `for (let i = 0, n = buffer.GetNumberOfLines(); i < n; i++) sum += buffer.GetLineText(i).length;`,
    lua: `for i = 0, api.nvim_buf_line_count(0) - 1 do sum = sum + #api.nvim_buf_get_lines(0, i, i + 1, true)[1] end`,
    vim: `for i in range(1, line('$'))\n let sum += len(getline(i))\n endfor`,
  },
};

/** With default options. The sandbox's process is started first, as Neovim's is. */
export function vipbuf({ loop, lines }) {
  const text = textOf(lines);
  return () => {
    const buffer = createBuffer({ text });
    buffer.Do('');
    let result;
    return {
      run: () => (result = buffer.Do(`let sum = 0; ${LOOPS[loop].js} return sum`)),
      output: () => `${result.value ?? result.error} ${buffer.GetText()}\n`,
    };
  };
}
