// The picture of the undo tree: a row for each revision, newest first, and a lane for each branch.
import { html, svg } from './dom.js';

const STEP_HEIGHT = 28;
const LANE_WIDTH = 16;
/** How many revisions are drawn on each side of the present one. */
const REACH = 100;

/** The newest child goes on in its parent's lane. Any other takes a lane that is free since its parent. */
function lanesOf(nodes) {
  const byRevision = new Map(nodes.map((node) => [node.revision, node]));
  const lanes = new Map();
  const takenUntil = [];
  for (const { revision, parent = -1 } of nodes) {
    if (lanes.has(revision)) continue;
    const free = takenUntil.findIndex((last) => last < parent);
    const lane = free < 0 ? takenUntil.length : free;
    for (let node = byRevision.get(revision); node; node = byRevision.get(node.children.at(-1))) {
      lanes.set(node.revision, lane);
      takenUntil[lane] = node.revision;
    }
  }
  return lanes;
}

function graphOf(nodes) {
  const lanes = lanesOf(nodes);
  const rows = new Map(nodes.map(({ revision }, index) => [revision, nodes.length - 1 - index]));
  const x = (revision) => (lanes.get(revision) + 1) * LANE_WIDTH;
  const y = (revision) => (rows.get(revision) + 0.5) * STEP_HEIGHT;
  const colour = (revision) => `lane-${lanes.get(revision) % 4}`;
  const edges = nodes
    .filter(({ parent }) => rows.has(parent))
    .map(({ revision, parent }) => {
      const bend = `Q${x(revision)} ${y(parent)} ${x(revision)} ${y(parent) - STEP_HEIGHT / 2}`;
      return svg('path', { class: colour(revision), d: `M${x(parent)} ${y(parent)}${bend}V${y(revision)}` });
    });
  const dots = nodes.map(({ revision, current }) =>
    svg('circle', {
      class: `${colour(revision)}${current ? ' current' : ''}`,
      cx: x(revision),
      cy: y(revision),
      r: current ? 5 : 4,
    }),
  );
  const width = (Math.max(...lanes.values()) + 2) * LANE_WIDTH;
  return [
    svg('svg', { width, height: nodes.length * STEP_HEIGHT, 'aria-hidden': true }, ...edges, ...dots),
    width,
  ];
}

/** `'ReplaceAll'` becomes `'Replace all'`. */
const inWords = (name) => name.replace(/(?<=.)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export function addUndoTree(editor) {
  const { buffer, element, onDraw, focus } = editor;
  const panel = element('.history');
  const steps = new Map([[buffer.GetRevision(), { title: 'Opened', typed: '' }]]);
  let stale = true;
  panel.style.setProperty('--step-height', `${STEP_HEIGHT}px`);

  // A step is named after the command that began it, with the start of what was typed in it.
  buffer.hooks.afterChange.tap('undo tree', () => (stale = true));
  buffer.hooks.command.tap('undo tree', (command) => {
    const [name, text] =
      command.name === 'RunAtEachSelection' ? command.args : [command.name, ...command.args];
    const revision = buffer.GetRevision();
    if (!steps.has(revision)) steps.set(revision, { title: inWords(name), typed: '' });
    const step = steps.get(revision);
    if (name === 'Insert' && step.typed.length < 40) step.typed += text.slice(0, 40);
  });

  function buttonOf({ revision, current }) {
    const { title, typed } = steps.get(revision) ?? { title: 'Edit', typed: '' };
    const button = html(
      'button',
      { type: 'button', 'aria-current': current },
      title,
      ' ',
      html('code', {}, typed),
    );
    button.addEventListener('click', () => {
      buffer.GotoRevision(revision);
      editor.pane.view.reveal();
      focus();
    });
    return button;
  }

  let shown;
  onDraw(() => {
    if (!stale && shown === buffer.GetRevision()) return;
    [stale, shown] = [false, buffer.GetRevision()];
    const all = buffer.GetUndoTree();
    const present = all.findIndex((node) => node.current);
    const nodes = all.slice(Math.max(0, present - REACH), present + REACH + 1);
    const [graph, width] = graphOf(nodes);
    panel.style.setProperty('--graph-width', `${width}px`);
    panel.replaceChildren(graph, ...nodes.map(buttonOf).reverse());
    panel.querySelector('[aria-current=true]').scrollIntoView({ block: 'nearest' });
  });
}
