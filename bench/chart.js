const WIDTH = 900;
const LABEL_WIDTH = 470;
const ROW_HEIGHT = 20;
const TOP = 56;
const TICKS = [0.1, 1, 10, 100, 1000];

/** A logarithmic axis, on which "as fast" is the origin of every bar. */
const xOf = (ratio) => LABEL_WIDTH + 20 + 82 * (Math.log10(Math.min(Math.max(ratio, 0.1), 3000)) + 1);

const escape = (text) => text.replaceAll('`', '').replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** An SVG with a bar for each ratio that has a target, and a tick at the target. */
export function drawChart(results, rounded) {
  const bars = results.flatMap(({ row, ours, peers }) =>
    peers
      .filter(({ target }) => target)
      .map(({ name, value, target }) => ({ work: row.work, name, ratio: value / ours.value, target })),
  );
  const bottom = TOP + bars.length * ROW_HEIGHT;
  const axis = TICKS.map(
    (tick) =>
      `<path d="M${xOf(tick)} ${TOP - 4}V${bottom}" stroke="${tick === 1 ? '#57606a' : '#e1e4e8'}"/>` +
      `<text x="${xOf(tick)}" y="${TOP - 10}" text-anchor="middle" fill="#57606a">${rounded(tick)}×</text>`,
  );
  const drawn = bars.map(({ work, name, ratio, target }, at) => {
    const y = TOP + at * ROW_HEIGHT;
    const [left, right] = [xOf(Math.min(ratio, 1)), xOf(Math.max(ratio, 1))].map(Math.round);
    const label = escape(work.replace(/ with a listener.*/, ', loaded'));
    return (
      `<text x="${LABEL_WIDTH}" y="${y + 14}" text-anchor="end">${label} <tspan fill="#57606a">· ${escape(name)}</tspan></text>` +
      `<rect x="${left}" y="${y + 4}" width="${right - left}" height="12" fill="${ratio >= target ? '#2f81c4' : '#d9722e'}"/>` +
      `<path d="M${Math.round(xOf(target))} ${y + 2}v16" stroke="#1f2328" stroke-width="2"/>` +
      `<text x="${Math.round(Math.max(right, xOf(target))) + 6}" y="${y + 14}">${rounded(ratio)}×</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 12}" font-family="sans-serif" font-size="11" fill="#1f2328">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="${WIDTH / 2}" y="22" text-anchor="middle" font-size="13">The peer's figure over vipbuf's: further right is better. A black tick is the target; orange misses it.</text>`,
    ...axis,
    ...drawn,
    '</svg>\n',
  ].join('\n');
}
