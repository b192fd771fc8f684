// The bytes pane: a dump, in an editor that cannot be edited. That gives it a cursor, selection
// and search, and draws only the lines that are in sight.

import { standardKeymap } from "@codemirror/commands";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension, RangeSetBuilder } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { Binary, ByteRange } from "../protocol.ts";
import { byId, count } from "./dom.ts";
import { type DumpLine, hex, layOut } from "./dump-lines.ts";
import { chosenLines, markLines, marks } from "./marks.ts";

/** In a pane narrower than this, eight bytes a line would leave no room for their meaning. */
const NARROW_PIXELS = 520;

function textOf(line: DumpLine): string {
  return line.pieces.map((piece) => piece.text).join("");
}

/** Styles the lines that are in sight. */
function styleLines(view: EditorView, lines: DumpLine[]): DecorationSet {
  const { doc } = view.state;
  const builder = new RangeSetBuilder<Decoration>();
  const last = doc.lineAt(view.viewport.to).number;

  for (let number = doc.lineAt(view.viewport.from).number; number <= last; number++) {
    let from = doc.line(number).from;
    for (const { text, style } of lines[number - 1]?.pieces ?? []) {
      builder.add(from, from + text.length, Decoration.mark({ class: style }));
      from += text.length;
    }
  }
  return builder.finish();
}

/** Returns what depends on the lines: their styles, and their offsets in the gutter. */
function presentation(lines: DumpLine[], size: number): Extension {
  const digits = Math.max(4, hex(size, 0).length);
  const formatNumber = (number: number): string => hex(lines[number - 1]?.offset ?? 0, digits);
  return [
    lineNumbers({ formatNumber }),
    EditorView.decorations.of((view) => styleLines(view, lines)),
  ];
}

export class BytesView {
  readonly #pane = byId("bytes-pane", HTMLElement);
  readonly #summary = byId("bytes-summary", HTMLElement);
  readonly #detail = byId("detail", HTMLElement);
  readonly #presentation = new Compartment();
  readonly #view: EditorView;
  #lines: DumpLine[] = [];

  /** `onChosen` is called when the user moves the cursor. */
  constructor(onChosen: () => void) {
    const extensions = [
      marks,
      this.#presentation.of([]),
      highlightActiveLine(),
      highlightSpecialChars(),
      keymap.of([...standardKeymap, ...searchKeymap]),
      EditorState.readOnly.of(true),
      // A touch screen should not offer its keyboard here.
      EditorView.contentAttributes.of({ "aria-label": "Bytes", inputmode: "none" }),
      EditorView.updateListener.of((update) => {
        const isUsersMove = update.transactions.some((change) => change.isUserEvent("select"));
        if (isUsersMove || (update.focusChanged && update.view.hasFocus)) {
          onChosen();
        }
      }),
    ];
    this.#view = new EditorView({ parent: byId("dump", HTMLElement), extensions });
  }

  /** The rows that the cursor or the selection is on. */
  get chosen(): ByteRange[] {
    const { first, last } = chosenLines(this.#view);
    const rows = this.#lines.slice(first - 1, last).flatMap((line) => line.row ?? []);

    // A group reaches beyond a selection that only passes over its heading.
    return first === last ? rows : rows.filter((row) => row.kind !== "group");
  }

  show(binary: Binary): void {
    const bytesPerLine = this.#pane.clientWidth < NARROW_PIXELS ? 4 : 8;
    this.#setLines(layOut(binary, bytesPerLine), binary.bytes.length);
    this.#summary.textContent = `${binary.name} · ${count(binary.bytes.length, "byte")}`;
    this.#pane.classList.remove("outdated");
  }

  clear(): void {
    this.#setLines([], 0);
    this.#summary.textContent = "";
  }

  /** Fades the bytes, which come from an earlier source that had no errors. */
  outdate(): void {
    markLines(this.#view, []);
    this.#pane.classList.add("outdated");
  }

  /** Marks every field that starts in one of these ranges. */
  mark(ranges: ByteRange[]): void {
    const offsets = new Set<number>();
    for (const { start, end } of ranges) {
      for (let offset = start; offset < end; offset++) {
        offsets.add(offset);
      }
    }

    const numbers: number[] = [];
    for (const [index, { row }] of this.#lines.entries()) {
      if (row !== null && row.kind !== "group" && row.end > row.start && offsets.has(row.start)) {
        numbers.push(index + 1);
      }
    }
    markLines(this.#view, numbers);

    // The keyboard then goes on from the marks when it comes to this pane.
    if (numbers[0] !== undefined) {
      this.#view.dispatch({ selection: { anchor: this.#view.state.doc.line(numbers[0]).from } });
    }
  }

  /** Marks the line that says where a damaged file goes wrong. */
  markDamage(): void {
    const index = this.#lines.findIndex((line) => line.pieces[0]?.style === "damage");
    markLines(this.#view, index < 0 ? [] : [index + 1]);
  }

  /** Says what is chosen, below the dump. */
  describe(text: string): void {
    this.#detail.textContent = text;
  }

  #setLines(lines: DumpLine[], size: number): void {
    this.#lines = lines;
    const { scrollTop } = this.#view.scrollDOM;
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: lines.map(textOf).join("\n") },
      effects: this.#presentation.reconfigure(lines.length > 0 ? presentation(lines, size) : []),
    });

    // The user is typing in the other pane, and this one should keep its place.
    this.#view.requestMeasure({
      read: () => undefined,
      write: () => {
        this.#view.scrollDOM.scrollTop = scrollTop;
      },
    });
  }
}
