// The documents that the page brings with it.

export const welcome = {
  name: 'welcome.js',
  text: `// vipbuf draws nothing. It gives rows, spans and action states, and this page draws them.
// Try Alt and a drag for a block, Ctrl and a click for more cursors, and F7 to record a macro.
import { createBuffer, definePlugin } from 'vipbuf/browser';

const planets = [
  { name: 'Mercury', days:  88, moons: 0 },
  { name: 'Venus',   days: 225, moons: 0 },
  { name: 'Earth',   days: 365, moons: 1 },
  { name: 'Mars',    days: 687, moons: 2 },
];

/* A plugin's commands are undone, recorded and replayed like any other. */
const table = definePlugin({
  name: 'table',
  commands: {
    InsertRow(buffer, cells) {
      buffer.Insert(\`| \${cells.join(' | ')} |\\n\`);
    },
  },
});

const buffer = createBuffer({ text: 'Hello, привет, שלום, مرحبا\\n', plugins: [table] });
for (const planet of planets) buffer.InsertRow(Object.values(planet));

const view = buffer.CreateView({ columns: 80, rows: 24, wordWrap: true });
for (const row of view.getRows()) console.log(row.text);
`,
};

export function millionLines() {
  const start = Date.UTC(2025, 0, 1);
  const lines = Array.from({ length: 1_000_000 }, (_, index) => {
    const time = new Date(start + index * 37).toISOString();
    const level = index % 97 === 96 ? 'ERROR' : index % 13 === 12 ? 'WARN ' : 'INFO ';
    return `${time} ${level} request ${index + 1} took ${(index * 7919) % 400} ms`;
  });
  return { name: 'million.log', text: lines.join('\n') };
}
