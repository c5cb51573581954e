// Turns measurements into the tables and the chart of docs/benchmarks.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { drawChart } from './chart.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const rounded = (value) => Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString('en');
const megabytes = (value) => (value === undefined ? '' : `${rounded(value)} MB`);

function duration(ms) {
  if (ms < 0.1) return `${rounded(ms * 1000)} µs`;
  return ms < 1000 ? `${rounded(ms)} ms` : `${rounded(ms / 1000)} s`;
}

function table(header, lines) {
  return [header, header.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const verdict = (target, holds) => `${target}: ${holds ? 'holds' : '**missed**'}`;

function linesOf({ row, ours, peers }) {
  const show = ({ value, peakMb }) =>
    row.figure ? megabytes(value) : [duration(value), megabytes(peakMb)].filter(Boolean).join(', ');
  const lines = peers.map((peer) => {
    if (peer.skipped) return [peer.name, 'skipped: not installed', '', ''];
    const ratio = peer.value / ours.value;
    return [
      peer.name,
      show(peer),
      rounded(ratio),
      peer.target ? verdict(rounded(peer.target), ratio >= peer.target) : '',
    ];
  });
  if (row.mostMs) lines.push(['', '', '', verdict(`under ${row.mostMs} ms`, ours.value < row.mostMs)]);
  const size = row.figure ? ours.value : ours.peakMb;
  if (row.mostMb && size) lines.push(['', '', '', verdict(`under ${row.mostMb} MB`, size < row.mostMb)]);
  if (lines.length === 0) lines.push(['', '', '', '']);
  return lines.map((cells, at) => [...(at === 0 ? [row.work, show(ours)] : ['', '']), ...cells]);
}

export function resultTable(results) {
  return table(['Work', 'vipbuf', 'Peer', "The peer's", 'Ratio', 'Target'], results.flatMap(linesOf));
}

export function growthTable(results) {
  const line = ({ row, ms, mb }) => [
    row.work,
    `${rounded(row.size)} → ${rounded(10 * row.size)} ${row.unit}`,
    `${duration(ms[0])} → ${duration(ms[1])}`,
    `${megabytes(mb[0])} → ${megabytes(mb[1])}`,
    `${rounded(ms[1] / ms[0])}×`,
    `${row.needs}×`,
  ];
  return table(['Work', 'Size', 'Time', 'Memory kept', 'Time grows', 'The job grows'], results.map(line));
}

function sizeTable() {
  const gzipped = (names, budget) => {
    const stdin = { contents: `export ${names} from './dist/browser.js'`, resolveDir: path('..') };
    const [{ contents }] = buildSync({
      stdin,
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
      logLevel: 'error',
    }).outputFiles;
    const size = gzipSync(contents, { level: 9 }).length / 1000;
    return [`${rounded(size)} KB`, budget ? verdict(`under ${budget} KB`, size < budget) : ''];
  };
  return table(
    ['Import from `vipbuf/browser`', 'Minified and gzipped, with its dependencies', 'Target'],
    [
      ['`TextBuffer`, the bare engine', ...gzipped('{ TextBuffer }', 38)],
      ['`createBuffer`', ...gzipped('{ createBuffer }', 110)],
      ['Everything', ...gzipped('*')],
    ],
  );
}

/** The rows that the page opens with, each beside its first peer. */
const HEADLINES = /^(replace-seph|cold-seph|day$|outside$|tree-|cli-replace$|script-set$)/;

function summaryTable(results) {
  const lines = results
    .filter(({ row, peers }) => HEADLINES.test(row.id) && !peers[0].skipped)
    .map(({ row, ours, peers: [peer] }) => {
      const ratio = peer.value / ours.value;
      const comparison =
        ratio >= 1 ? `${rounded(ratio)} times as fast` : `${rounded(1 / ratio)} times as slow`;
      return [row.work, duration(ours.value), peer.name, comparison];
    });
  return table(['Work', 'vipbuf takes', 'Compared with', 'vipbuf is'], lines);
}

export function writeDocs(results, growth, unmeasured) {
  const memory = Math.round(totalmem() / 2 ** 30);
  const sections = {
    machine: `Measured on ${availableParallelism()} cores of ${cpus()[0].model}, ${memory} GB, ${type()}, Node ${process.versions.node}.`,
    summary: summaryTable(results),
    results: [
      resultTable(results),
      ...(unmeasured.length > 0
        ? [`Not measured on this version: ${unmeasured.map(({ id }) => `\`${id}\``).join(', ')}.`]
        : []),
    ].join('\n\n'),
    growth: growthTable(growth),
    size: sizeTable(),
  };
  const page = path('../docs/benchmarks.md');
  const text = readFileSync(page, 'utf8').replace(
    /<!-- (\w+) -->[^]*?<!-- end -->/g,
    (_, name) => `<!-- ${name} -->\n\n${sections[name]}\n\n<!-- end -->`,
  );
  writeFileSync(page, text);
  writeFileSync(path('../docs/benchmarks.svg'), drawChart(results, rounded));
}
