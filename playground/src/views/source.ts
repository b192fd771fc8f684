// The source pane: an editor, with a tab for each file.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentWithTab,
  isolateHistory,
} from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { lintKeymap, setDiagnostics, type Diagnostic as Underline } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Text } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  type ViewUpdate,
} from "@codemirror/view";
import type { Diagnostic, Label, Place, SourceFile } from "../protocol.ts";
import { button, byId } from "./dom.ts";
import { assembly } from "./language.ts";
import { chosenLines, type Lines, markLines, marks } from "./marks.ts";

export interface SourceEvents {
  edited(): void;
  /** The user has moved the cursor, or turned to another file. */
  chosen(): void;
}

/** Returns where a place is in the editor, which counts UTF-16 units and not code points. */
function rangeOf(doc: Text, place: Place): { from: number; to: number } {
  const line = doc.line(Math.min(place.line, doc.lines));
  const characters = Array.from(line.text);

  // A byte-order mark is in the editor's text, but has no column.
  const skipped = line.number === 1 && characters[0] === "\ufeff" ? 1 : 0;
  const offsetOf = (column: number): number =>
    line.from + characters.slice(0, skipped + column - 1).join("").length;
  return { from: offsetOf(place.column), to: offsetOf(place.endColumn) };
}

function underline(doc: Text, diagnostic: Diagnostic, label: Label): Underline {
  const range = rangeOf(doc, label.place);
  if (!label.isPrimary) {
    return { ...range, severity: "info", message: `${label.message}: ${diagnostic.message}` };
  }
  return {
    ...range,
    severity: diagnostic.isError ? "error" : "warning",
    message: [diagnostic.message, ...diagnostic.notes].join("\n"),
  };
}

export class SourceView {
  readonly #events: SourceEvents;
  readonly #view = new EditorView({ parent: byId("editor", HTMLElement) });
  readonly #tabs = byId("tabs", HTMLElement);
  /** Each file by name. The entry for the file on show is behind the editor's own state. */
  #states = new Map<string, EditorState>();
  #name = "";
  #diagnostics: Diagnostic[] = [];

  constructor(events: SourceEvents) {
    this.#events = events;
  }

  get files(): SourceFile[] {
    this.#states.set(this.#name, this.#view.state);
    return Array.from(this.#states, ([name, state]) => ({ name, text: state.doc.toString() }));
  }

  /** The file on show. */
  get file(): SourceFile {
    return { name: this.#name, text: this.#view.state.doc.toString() };
  }

  get chosen(): Lines & { file: string } {
    return { file: this.#name, ...chosenLines(this.#view) };
  }

  /** Replaces every file, and shows the first. */
  load(files: SourceFile[]): void {
    this.#states = new Map(files.map((file) => [file.name, this.#newState(file)]));
    this.#diagnostics = [];

    const tabs = files.map(({ name }) =>
      button("tab", name, () => {
        this.#turnTo(name);
        this.#events.chosen();
      }),
    );
    this.#tabs.replaceChildren(...tabs);
    this.#show(files[0]?.name ?? "");
  }

  /** Replaces the text on show, as an edit that can be undone. The cursor keeps its line. */
  rewrite(text: string): void {
    const { state } = this.#view;
    const doc = state.toText(text);
    const line = doc.line(Math.min(this.chosen.first, doc.lines));
    this.#view.dispatch({
      changes: { from: 0, to: state.doc.length, insert: doc },
      selection: { anchor: line.to },
      // Otherwise one undo would also take back what was typed in the last half second.
      annotations: isolateHistory.of("full"),
    });
  }

  setDiagnostics(diagnostics: Diagnostic[]): void {
    this.#diagnostics = diagnostics;
    const { state } = this.#view;
    const underlines = diagnostics.flatMap((diagnostic) =>
      diagnostic.labels
        .filter((label) => label.place.file === this.#name)
        .map((label) => underline(state.doc, diagnostic, label)),
    );
    this.#view.dispatch(setDiagnostics(state, underlines));
  }

  /** Marks the lines of these places. If none is in the file on show, it turns to the first's. */
  mark(places: Place[]): void {
    const isOnShow = (place: Place): boolean => place.file === this.#name;
    if (places[0] !== undefined && !places.some(isOnShow)) {
      this.#turnTo(places[0].file);
    }
    const lines = places.filter(isOnShow).map((place) => place.line);
    markLines(this.#view, lines);
  }

  /** Puts the cursor at a place. */
  goTo(place: Place): void {
    this.#turnTo(place.file);
    if (place.file === this.#name) {
      const { from } = rangeOf(this.#view.state.doc, place);
      const effects = EditorView.scrollIntoView(from, { y: "nearest", yMargin: 60 });
      this.#view.dispatch({ selection: { anchor: from }, effects });
      this.#view.focus();
    }
  }

  #turnTo(name: string): void {
    if (name !== this.#name && this.#states.has(name)) {
      markLines(this.#view, []);
      this.#states.set(this.#name, this.#view.state);
      this.#show(name);
    }
  }

  #show(name: string): void {
    const state = this.#states.get(name);
    if (state === undefined) {
      return;
    }

    this.#name = name;
    this.#view.setState(state);
    this.#view.scrollDOM.scrollTo(0, 0);
    this.setDiagnostics(this.#diagnostics);
    for (const tab of this.#tabs.children) {
      tab.setAttribute("aria-current", String(tab.textContent === name));
    }
  }

  #newState(file: SourceFile): EditorState {
    const keys = [...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap];
    return EditorState.create({
      doc: file.text,
      extensions: [
        assembly,
        marks,
        history(),
        lineNumbers(),
        bracketMatching(),
        highlightActiveLine(),
        highlightActiveLineGutter(),
        highlightSpecialChars(),
        indentUnit.of("    "),
        placeholder("Start with a line such as .target wacc"),
        keymap.of([...keys, indentWithTab]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Source", "aria-describedby": "keys" }),
        EditorView.updateListener.of((update) => this.#report(update)),
      ],
    });
  }

  #report(update: ViewUpdate): void {
    if (update.docChanged) {
      this.#events.edited();
    } else if (update.selectionSet || (update.focusChanged && update.view.hasFocus)) {
      this.#events.chosen();
    }
  }
}
