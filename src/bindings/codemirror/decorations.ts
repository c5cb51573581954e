import { Decoration, WidgetType } from '@codemirror/view';
import type { DecorationSet, EditorView } from '@codemirror/view';
import type { Decoration as RangeDecoration, Label } from '../shared/decorations.js';

class LabelWidget extends WidgetType {
  constructor(private readonly label: Label) {
    super();
  }

  override eq({ label }: LabelWidget): boolean {
    return label.text === this.label.text && label.className === this.label.className;
  }

  override toDOM(view: EditorView): EditorView['dom'] {
    const span = view.dom.ownerDocument.createElement('span');
    span.className = this.label.className;
    span.textContent = this.label.text;
    return span;
  }

  override ignoreEvent(): boolean {
    return false;
  }
}

export function decorationSetOf(decorations: readonly RangeDecoration[]): DecorationSet {
  const widget = (label: Label, side: number): Decoration =>
    Decoration.widget({ widget: new LabelWidget(label), side });
  const ranges = decorations.flatMap(({ from, to, className, before, after }) => [
    ...(before ? [widget(before, -2).range(from)] : []),
    ...(className && from < to ? [Decoration.mark({ class: className }).range(from, to)] : []),
    ...(className && from === to ? [widget({ text: '', className }, 1).range(from)] : []),
    ...(after ? [widget(after, 2).range(to)] : []),
  ]);
  return Decoration.set(ranges, true);
}

export function sameDecorations(first: DecorationSet, second: DecorationSet): boolean {
  if (first.size !== second.size) return false;
  for (const a = first.iter(), b = second.iter(); a.value && b.value; a.next(), b.next()) {
    if (a.from !== b.from || a.to !== b.to || !a.value.eq(b.value)) return false;
  }
  return true;
}
