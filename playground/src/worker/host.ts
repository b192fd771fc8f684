// The functions that the engine imports. `engine/src/host.rs` declares them.

import { MAX_OUTPUT_BYTES, PROMPT_WRITES } from "../limits.ts";
import type { Reply, Stream } from "../protocol.ts";

const GATHER_MILLISECONDS = 30;

export function reply(message: Reply): void {
  self.postMessage(message);
}

/** Sends what one run writes to the page. */
class Output {
  // A character may be split between two writes, so each stream has its own decoder.
  readonly #decoders: Record<Stream, TextDecoder> = {
    output: new TextDecoder("utf-8", { ignoreBOM: true }),
    errors: new TextDecoder("utf-8", { ignoreBOM: true }),
  };
  #room = MAX_OUTPUT_BYTES;
  #writes = 0;
  #lastSent = 0;
  #stream: Stream = "output";
  #pending = "";

  /** Takes as many of the bytes as the limit allows, and returns whether that was all. */
  write(stream: Stream, bytes: Uint8Array): boolean {
    const taken = bytes.subarray(0, this.#room);
    this.#room -= taken.length;
    this.#add(stream, this.#decoders[stream].decode(taken, { stream: true }));

    this.#writes += 1;
    const isDue = performance.now() - this.#lastSent >= GATHER_MILLISECONDS;
    if (this.#writes <= PROMPT_WRITES || isDue) {
      this.#send();
    }
    return taken.length === bytes.length;
  }

  finish(): void {
    this.#add("output", this.#decoders.output.decode());
    this.#add("errors", this.#decoders.errors.decode());
    this.#send();
  }

  #add(stream: Stream, text: string): void {
    if (stream !== this.#stream) {
      this.#send();
      this.#stream = stream;
    }
    this.#pending += text;
  }

  #send(): void {
    if (this.#pending !== "") {
      const isGathering = this.#writes >= PROMPT_WRITES;
      reply({ kind: "written", stream: this.#stream, text: this.#pending, isGathering });
      this.#pending = "";
      this.#lastSent = performance.now();
    }
  }
}

let output = new Output();
let panicMessage: string | null = null;

/** Sends the rest of a run's output, and makes ready for the next run. */
export function finishOutput(): void {
  output.finish();
  output = new Output();
}

/** Returns what the engine said as it panicked, if it did. */
export function lastPanic(): string | null {
  return panicMessage;
}

export function writeOutput(bytes: Uint8Array): boolean {
  return output.write("output", bytes);
}

export function writeErrors(bytes: Uint8Array): boolean {
  return output.write("errors", bytes);
}

export function notePanic(message: string): void {
  panicMessage = message;
}
