// Marked lines, which show in each pane what is chosen in the other.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

const setMarks = StateEffect.define<DecorationSet>();
const markedLine = Decoration.line({ class: "marked" });

export const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(current, transaction) {
    for (const effect of transaction.effects) {
      if (effect.is(setMarks)) {
        return effect.value;
      }
    }
    return transaction.docChanged ? Decoration.none : current;
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Scrolls a pane, and never the page, so that a line is in sight. */
function bringIntoSight(view: EditorView, position: number): void {
  view.requestMeasure({
    read: () => view.lineBlockAt(Math.min(position, view.state.doc.length)),
    write: (line) => {
      const { scrollTop, clientHeight } = view.scrollDOM;
      const isInSight =
        line.top >= scrollTop && line.bottom + line.height <= scrollTop + clientHeight;
      if (!isInSight) {
        const linesAbove = Math.floor(clientHeight / 3 / view.defaultLineHeight);
        const top = view.documentPadding.top + line.top;
        view.scrollDOM.scrollTop = top - linesAbove * view.defaultLineHeight;
      }
    },
  });
}

/** Marks these lines and no others, and shows the first of them. Lines count from 1. */
export function markLines(view: EditorView, lines: number[]): void {
  const { doc } = view.state;
  const existing = [...new Set(lines)].filter((line) => line <= doc.lines);
  const starts = existing.map((line) => doc.line(line).from);

  const decorations = starts.map((start) => markedLine.range(start));
  view.dispatch({ effects: setMarks.of(Decoration.set(decorations, true)) });
  if (starts[0] !== undefined) {
    bringIntoSight(view, starts[0]);
  }
}

/** The first and last of a run of lines. */
export interface Lines {
  first: number;
  last: number;
}

/** Returns the lines that the cursor or the selection is on. */
export function chosenLines(view: EditorView): Lines {
  const { doc, selection } = view.state;
  const { from, to, empty } = selection.main;

  // A selection of whole lines ends at the start of the next one.
  return { first: doc.lineAt(from).number, last: doc.lineAt(empty ? to : to - 1).number };
}
