// Commands must look at the time limit while they prepare a long argument, and not only once they edit.
import { createBuffer, definePlugin } from 'vipbuf';
import { expect, test } from 'vitest';

/** How often a call looks at the time limit before it changes anything. */
function checksIn(name, argument) {
  let [checks, isEditing] = [0, false];
  const spend = (units) => {
    isEditing ||= units > 0;
    if (!isEditing) checks++;
  };
  const limited = definePlugin({
    name: 'limited',
    methods: {
      Limited(buffer) {
        this.transaction(() => buffer[name](argument), { budget: { deadline: Infinity, spend } });
      },
    },
  });
  createBuffer({ text: 'text', plugins: [limited] }).Limited();
  return checks;
}

const insertions = (more) => Array(20_000).fill({ from: 0, insert: 'x', ...more });

test.each([
  ['ApplyChanges', 'many changes', insertions(), 30],
  ['ApplyChanges', 'many changes in sequence', insertions({ inSequence: true }), 60],
  ['FillBlock', 'a long pattern', 'x'.repeat(100_000), 90],
  ['InsertSnippet', 'a long text', 'x'.repeat(200_000), 20],
])('%s watches the time limit while it reads %s', (name, _, argument, least) => {
  expect(checksIn(name, argument)).toBeGreaterThan(least);
});
