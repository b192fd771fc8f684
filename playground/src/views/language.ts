// Highlighting. It goes by a token's form and its place in the line, so it suits every target.

import {
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

interface State {
  /** Whether the line has had its mnemonic or directive. */
  inOperands: boolean;
}

const NAME = /^(?:[\p{L}_$.][\p{L}\p{N}_$.#]*|`(?:[^`\\]|\\.)*`?)/u;
const TEXT = /^(?:"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?)/;
const NUMBER = /^#?\d(?:[eE][+-]\d|[\w.])*/;

function nameStyle(stream: StringStream, state: State): string | null {
  const name = stream.current();

  if (!state.inOperands) {
    if (stream.eat(":")) {
      return "labelName";
    }
    state.inOperands = true;
    return name.startsWith(".") ? "meta" : "keyword";
  }

  if (/^r\d+$/i.test(name)) {
    return "atom";
  }
  if (name === "inf" || name === "nan") {
    return "number";
  }
  return stream.match(/^=(?!=)/, false) ? "attributeName" : null;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol()) {
    state.inOperands = false;
  }

  if (stream.eat(";")) {
    stream.skipToEnd();
    return "comment";
  }
  if (stream.match(TEXT)) {
    return "string";
  }
  if (stream.match(NUMBER)) {
    return "number";
  }
  if (stream.match(NAME)) {
    return nameStyle(stream, state);
  }
  stream.next();
  return null;
}

const language = StreamLanguage.define<State>({
  startState: () => ({ inOperands: false }),
  token,
  languageData: { commentTokens: { line: ";" } },
});

const style = HighlightStyle.define([
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.string, class: "token-string" },
  { tag: tags.number, class: "token-number" },
  { tag: tags.labelName, class: "token-label" },
  { tag: tags.meta, class: "token-directive" },
  { tag: tags.keyword, class: "token-mnemonic" },
  { tag: tags.atom, class: "token-register" },
  { tag: tags.attributeName, class: "token-attribute" },
]);

export const assembly: Extension = [language, syntaxHighlighting(style)];
