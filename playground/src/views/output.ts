// What a program has written. It may come a byte at a time, and have very many lines.

import type { Stream } from "../protocol.ts";
import { byId, element } from "./dom.ts";

/** The browser lays out a full block only when it is in sight. `page.css` has this number too. */
const LINES_PER_BLOCK = 200;

export class OutputView {
  readonly #output = byId("output", HTMLElement);
  #block: HTMLElement | null = null;
  #linesInBlock = 0;
  /** The text that is not on the page yet, all of one stream. */
  #pending = "";
  #stream: Stream = "output";

  clear(): void {
    this.#output.replaceChildren();
    this.#block = null;
    this.#linesInBlock = 0;
    this.#pending = "";
  }

  /** Adds text, which may not be on the page until `flush` is called. */
  write(stream: Stream, text: string): void {
    if (stream !== this.#stream) {
      this.flush();
      this.#stream = stream;
    }

    for (const line of text.split(/(?<=\n)/)) {
      this.#pending += line;
      if (line.endsWith("\n")) {
        this.#endLine();
      }
    }
  }

  flush(): void {
    if (this.#pending !== "") {
      this.#block ??= this.#output.appendChild(element("span", "block"));
      this.#block.append(element("span", this.#stream, this.#pending));
      this.#pending = "";
    }
  }

  #endLine(): void {
    this.#linesInBlock += 1;
    if (this.#linesInBlock === LINES_PER_BLOCK) {
      this.flush();
      this.#block?.classList.add("full");
      this.#block = null;
      this.#linesInBlock = 0;
    }
  }
}
