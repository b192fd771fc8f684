// The list of errors and warnings, below the editor.

import type { Diagnostic, Place } from "../protocol.ts";
import { button, byId, count, element } from "./dom.ts";
import { hex } from "./dump-lines.ts";

export type GoTo = (place: Place) => void;

/** Returns a button that names a place and leads to it. */
export function placeLink(place: Place, goTo: GoTo): HTMLElement {
  return button("link", `${place.file}:${place.line}:${place.column}`, () => goTo(place));
}

function summarise(diagnostics: Diagnostic[]): string {
  const errors = diagnostics.filter((diagnostic) => diagnostic.isError).length;
  const warnings = diagnostics.length - errors;

  const parts: string[] = [];
  if (errors > 0) {
    parts.push(count(errors, "error"));
  }
  if (warnings > 0) {
    parts.push(count(warnings, "warning"));
  }
  return parts.join(", ") || "No problems";
}

export class ProblemsView {
  readonly #summary = byId("problems-summary", HTMLElement);
  readonly #list = byId("problems", HTMLElement);
  readonly #goTo: GoTo;

  constructor(goTo: GoTo) {
    this.#goTo = goTo;
  }

  show(diagnostics: Diagnostic[]): void {
    let tone = diagnostics.length > 0 ? "warning" : "success";
    if (diagnostics.some((diagnostic) => diagnostic.isError)) {
      tone = "error";
    }
    this.#setSummary(summarise(diagnostics), tone);
    this.#list.replaceChildren(...diagnostics.map((diagnostic) => this.#item(diagnostic)));
  }

  /** Says that bcasm itself could not finish. */
  showFailure(message: string): void {
    this.#setSummary("Not assembled", "error");
    this.#list.replaceChildren(element("li", "error", message));
  }

  #setSummary(text: string, tone: string): void {
    // A screen reader speaks each change, so the same words are not set again.
    if (this.#summary.textContent !== text) {
      this.#summary.textContent = text;
    }
    this.#summary.dataset.tone = tone;
  }

  #item(diagnostic: Diagnostic): HTMLElement {
    const severity = diagnostic.isError ? "error" : "warning";
    const heading = element("div", "heading");

    const primary = diagnostic.labels.find((label) => label.isPrimary);
    if (primary !== undefined) {
      heading.append(placeLink(primary.place, this.#goTo), " ");
    } else if (diagnostic.offset !== null) {
      heading.append(`byte 0x${hex(diagnostic.offset, 0)} `);
    }
    heading.append(element("strong", "", `${severity}[${diagnostic.code}]`), " ");
    heading.append(diagnostic.message);

    const item = element("li", severity, heading);
    for (const { place, message, isPrimary } of diagnostic.labels) {
      if (!isPrimary) {
        item.append(element("div", "note", placeLink(place, this.#goTo), " ", message));
      } else if (message !== "") {
        item.append(element("div", "note", message));
      }
    }
    item.append(...diagnostic.notes.map((note) => element("div", "note", note)));
    return item;
  }
}
