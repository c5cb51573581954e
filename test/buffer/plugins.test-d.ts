import { SyncHook } from 'tapable';
import { expectTypeOf, test } from 'vitest';
import { createBuffer, definePlugin, TextBuffer } from 'vipbuf';
import { createBuffer as createInBrowser } from 'vipbuf/browser';

const shout = definePlugin({
  name: 'shout',
  requires: [],
  commands: {
    Shout(buffer, times: number) {
      buffer.Insert('!'.repeat(times));
    },
  },
  queries: {
    IsShouting(buffer) {
      return buffer.GetLineText().endsWith('!');
    },
  },
  apply(buffer) {
    buffer.hooks.afterChange.tap('shout', (event) => expectTypeOf(event.changes[0].insert).toBeString());
  },
});

const counter = definePlugin({
  name: 'counter',
  requires: [shout],
  state: (options: { firstCount?: number }) => ({ count: options.firstCount ?? 0 }),
  hooks: () => ({ counted: new SyncHook<[count: number]>(['count']) }),
  commands: {
    Count(buffer, step = 1) {
      buffer.Shout(step);
      this.setState({ count: this.state.count + step });
      this.emit(this.hooks.counted, this.state.count);
      return this.state.count;
    },
    Shout(_buffer, times: number) {
      this.replaced.Shout(times + 1);
    },
  },
});

test("a plugin's commands are typed on the buffer that has it", () => {
  const buffer = createBuffer({ text: 'hey', plugins: [shout] });
  expectTypeOf(buffer.Shout).toEqualTypeOf<(times: number) => void>();
  expectTypeOf(buffer.IsShouting()).toBeBoolean();
  // @ts-expect-error the argument is a number
  buffer.Shout('3');
});

test('and are an error on one that has not', () => {
  // @ts-expect-error no plugin gave it
  createBuffer().Shout(3);
  // @ts-expect-error nor does another plugin
  createBuffer({ plugins: [shout] }).Count();
  // @ts-expect-error nor its option
  createBuffer({ firstCount: 1 });
});

test('required plugins, hooks and options come along', () => {
  const buffer = createBuffer({ plugins: [counter], firstCount: 2 });
  expectTypeOf(buffer.Count(2)).toBeNumber();
  expectTypeOf(buffer.IsShouting()).toBeBoolean();
  buffer.hooks.counted.tap('test', (count) => expectTypeOf(count).toBeNumber());
  // @ts-expect-error the option is a number
  createBuffer({ plugins: [counter], firstCount: '2' });
});

test('loading and expanding widen the type', () => {
  const buffer = new TextBuffer()
    .LoadAndExpandWith(shout)
    .ExpandWith('Twice', (self, text: string) => self.IsShouting() && text);
  expectTypeOf(buffer.Twice).toEqualTypeOf<(text: string) => false | string>();
  expectTypeOf(buffer.Shout).toBeFunction();
});

test('a buffer for the browser has neither files nor Do', () => {
  expectTypeOf(createInBrowser()).toHaveProperty('PlayMacro');
  expectTypeOf(createInBrowser()).not.toHaveProperty('Do');
  expectTypeOf(createInBrowser()).not.toHaveProperty('Save');
});

test('a plugin calls its own functions with their types', () => {
  const twice = definePlugin({
    name: 'twice',
    commands: {
      Once: (buffer, text: string) => buffer.Insert(text),
      Twice(_buffer, text: string) {
        this.own(twice).Once(text);
        // @ts-expect-error the argument is a string
        this.own(twice).Once(2);
      },
      Size(): number {
        return this.own(twice).GetSize();
      },
    },
    queries: { GetSize: (buffer) => buffer.GetLength() },
  });
  expectTypeOf(createBuffer({ plugins: [twice] }).Size()).toBeNumber();
});

test("a name that was once free has the program's type", () => {
  const mine = definePlugin({
    name: 'mine',
    hooks: () => ({ rangesChange: new SyncHook<[count: number]>(['count']) }),
    queries: { GetRanges: () => 'mine', AddRange: (_buffer, from: number, to: number) => to - from },
  });
  for (const buffer of [createBuffer({ plugins: [mine] }), new TextBuffer().LoadAndExpandWith(mine)]) {
    expectTypeOf(buffer.GetRanges()).toBeString();
    expectTypeOf(buffer.AddRange(1, 2)).toBeNumber();
    expectTypeOf(buffer).toExtend<TextBuffer>();
  }
  createBuffer({ plugins: [mine] }).hooks.rangesChange.tap('test', (count) =>
    expectTypeOf(count).toBeNumber(),
  );
  expectTypeOf(new TextBuffer().ExpandWith('GetRanges', () => 1).GetRanges()).toBeNumber();
});

test('a subclass and generic code can load plugins', () => {
  class Mine extends TextBuffer {
    start(): void {
      this.LoadAndExpandWith(shout).Shout(1);
      this.ExpandWith('One', () => 1).One();
    }
  }
  const load = <Buffer extends TextBuffer>(buffer: Buffer): Buffer => buffer.LoadAndExpandWith(shout);
  expectTypeOf(load(new Mine())).toEqualTypeOf<Mine>();
});
