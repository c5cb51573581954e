// Hosts for random scripts, and all that two runs of one script must agree on.
import { definePlugin } from 'vipbuf';

/** Overrides a name so that its calls are seen, and are changed if `change` is given. */
const overriding =
  (name, change = (...args) => args) =>
  (buffer, events) =>
    buffer.LoadAndExpandWith(
      definePlugin({
        name: `over${name}`,
        commands: {
          [name](_, ...args) {
            events.push(['override', name]);
            return this.replaced[name](...change(...args));
          },
        },
      }),
    );

/** Each changes the buffer, or gives options for the macro. */
export const HOSTS = {
  veto: (buffer) => buffer.hooks.beforeChange.tap('test', ({ changes }) => changes[0].from % 3 > 0),
  insert: overriding('Insert', (text, ...rest) => [
    typeof text === 'string' ? text.toUpperCase() : text,
    ...rest,
  ]),
  position: overriding('SetModificationPosition', (line) => [line, 0]),
  lineText: overriding('GetLineText'),
  lineLength: overriding('GetLineLength'),
  replace: overriding('Replace'),
  column: overriding('GetCharacterDisplayPosition'),
  indent: (buffer) => buffer.ExpandWith('IndentNewLine', (self) => self.Insert('> ')),
  ownProperty: (buffer) => (buffer.DeleteSelection = () => buffer.ClearSelection()),
  amender: (buffer) =>
    buffer.LoadAndExpandWith(
      definePlugin({
        name: 'amender',
        apply(self) {
          this.beforeCommit(() => self.GetLineLength(0) % 3 > 0 && self.Replace(0, 0, '#'));
        },
      }),
    ),
  wrap: (buffer) => buffer.SetCursorWrap(true),
  selection: (buffer) => buffer.SetSelectionBoundaries(1, 0, 6, 1),
  readOnly: (_buffer, _events, options) => (options.readOnly = true),
  allow: (buffer, _events, options) =>
    (options.allow = [...buffer.GetCommands().keys()].filter(
      (name) => name !== 'GetSelectionHead' && name !== 'Delete',
    )),
};

export function prepared(buffer, hosts, events = [], options = {}) {
  buffer.ExpandWith('Shout', (self) => self.Insert('!\n'));
  buffer.ExpandWith('Lock', (self, locked) => self.SetReadOnly(locked));
  buffer.ExpandWith('Twice', (self, work) => [work(), self.Insert('2'), work()]);
  for (const name of hosts) HOSTS[name](buffer, events, options);
  return buffer;
}

export async function comparableRun(buffer, hosts, run) {
  const events = [];
  const options = { timeoutMs: 60_000 };
  prepared(buffer, hosts, events, options);
  const markers = [buffer.AddMarker(1, 1), buffer.AddMarker(4, 0)];
  buffer.hooks.afterChange.tap('test', ({ changes }) => events.push(JSON.stringify(changes)));
  buffer.hooks.selectionChange.tap('test', (event) => events.push(event));
  buffer.hooks.command.tap('test', ({ name, args, result }) =>
    events.push(JSON.stringify([name, args, result])),
  );
  const { value, error, output } = await run(buffer, options);
  const state = () => [
    buffer.GetText(),
    buffer.GetModificationPosition(),
    buffer.GetSelections(),
    buffer.GetSelectionAnchor(),
    buffer.GetGoalColumn(),
    buffer.GetLastSearch(),
    markers.map((marker) => marker.position),
  ];
  const after = state();
  buffer.SetReadOnly(false);
  const undone = hosts.includes('veto') ? undefined : [buffer.Undo(), ...state()];
  buffer.Close?.();
  // A script's own errors are worded by the engine.
  const worded = (code, message) => [code, code && code !== 'MACRO_FAILED' ? message : undefined];
  return {
    value: value?.map((each) =>
      Array.isArray(each) && each.length === 2 && each[0] === undefined ? worded(...each) : each,
    ),
    error: error && [...worded(error.code, error.message), error.line],
    column: error?.column,
    output,
    events,
    after,
    undone,
  };
}
