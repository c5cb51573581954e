// Marks the matches in sight with ranges. The rest of the text is not searched.

/** A match that starts or ends this far out of sight is still found. */
const MARGIN = 200;

/** The parts of the text that the panes show, in order and apart. */
function windowsOf(buffer, panes) {
  const rows = panes.flatMap(({ view }) => view.getRows()).filter(({ runs }) => runs.length > 0);
  const parts = rows.map(({ line, runs }) => {
    const start = buffer.GetOffset(line, 0);
    const from = start + Math.max(0, Math.min(...runs.map((run) => run.from)) - MARGIN);
    return { from, to: buffer.ClampOffset(start + Math.max(...runs.map((run) => run.to)) + MARGIN) };
  });
  const windows = [];
  for (const part of parts.sort((a, b) => a.from - b.from)) {
    const last = windows.at(-1);
    if (last && part.from <= last.to) last.to = Math.max(last.to, part.to);
    else windows.push(part);
  }
  return windows;
}

function matchesIn(buffer, within, pattern, options) {
  try {
    return Array.from(buffer.FindAll(pattern, { ...options, within }), ({ line, character, text }) => {
      const from = buffer.GetOffset(line, character);
      return { from, to: from + text.length, style: 'match' };
    });
  } catch {
    return []; // The find bar says what is wrong with the pattern.
  }
}

export function markMatches({ buffer, panes }, pattern, options) {
  const windows = pattern === '' ? [] : windowsOf(buffer, panes);
  const matches = windows.flatMap((within) => matchesIn(buffer, within, pattern, options));
  // New ranges ask for another draw, which comes back here.
  const keyOf = (ranges) => ranges.map(({ from, to }) => [from, to]).join();
  if (keyOf(matches) !== keyOf(buffer.GetRanges({ layer: 'matches' }))) buffer.SetRanges('matches', matches);
}
