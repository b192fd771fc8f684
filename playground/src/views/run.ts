// Running a program: the Run button, and the input and output panes.

import { Engine, messageOf, Stopped } from "../engine.ts";
import { describeSize, MAX_OUTPUT_BYTES, MAX_RUN_MEMORY } from "../limits.ts";
import type { Diagnostic, Ending, SourceFile, Written } from "../protocol.ts";
import { byId, count, element } from "./dom.ts";
import { OutputView } from "./output.ts";
import { type GoTo, placeLink } from "./problems.ts";

export class RunView {
  // A worker of its own leaves the other free to check the source while a program runs.
  readonly #engine = new Engine();
  readonly #button = byId("run", HTMLButtonElement);
  readonly #buttonLabel = byId("run-label", HTMLElement);
  readonly #input = byId("input", HTMLTextAreaElement);
  readonly #stepLimit = byId("step-limit", HTMLSelectElement);
  readonly #console = byId("console", HTMLElement);
  readonly #output = new OutputView();
  readonly #ending = byId("ending", HTMLElement);
  readonly #status = byId("status", HTMLElement);
  readonly #goTo: GoTo;
  /** Stands for the run in progress. A run that finds another here has been dropped. */
  #current: symbol | null = null;
  #isDrawDue = false;
  #mayLoseOutput = false;

  constructor(goTo: GoTo, onInputEdited: () => void) {
    this.#goTo = goTo;
    this.#input.addEventListener("input", onInputEdited);
  }

  get input(): string {
    return this.#input.value;
  }

  /** Drops any run and its output, ready for another program with this input. */
  reset(input: string): void {
    this.#engine.stop();
    this.#setCurrent(null);
    this.#input.value = input;
    this.#output.clear();
    this.#mayLoseOutput = false;
    this.#ending.replaceChildren();
    this.#setStatus("", "none");
  }

  /** Stops the program if it is running, and otherwise runs these files. */
  async toggle(files: SourceFile[]): Promise<void> {
    if (this.#current !== null) {
      this.#engine.stop();
      return;
    }

    const run = Symbol();
    this.reset(this.input);
    this.#setCurrent(run);
    this.#setStatus("Running…", "busy");
    byId("output-pane", HTMLElement).scrollIntoView({ block: "nearest" });

    const request = {
      files,
      input: this.input,
      maxSteps: this.#stepLimit.value === "" ? null : Number(this.#stepLimit.value),
      maxMemory: MAX_RUN_MEMORY,
    };
    const write = ({ stream, text, isGathering }: Written): void => {
      if (this.#current === run) {
        this.#mayLoseOutput = isGathering;
        this.#output.write(stream, text);
        this.#drawSoon();
      }
    };
    const result = await this.#engine.call("run", request, write).catch((error: Error) => error);

    if (this.#current === run) {
      this.#setCurrent(null);
      this.#output.flush();
      this.#showResult(result);
      this.#drawSoon();
    }
  }

  #showResult(result: Ending | Error): void {
    if (result instanceof Stopped) {
      this.#setStatus("Stopped", "warning");
      if (this.#mayLoseOutput) {
        this.#ending.append("The program wrote so often that its last output may be missing.");
      }
      return;
    }
    if (result instanceof Error) {
      this.#setStatus("Failed", "error");
      this.#ending.append(messageOf(result));
      return;
    }

    switch (result.kind) {
      case "refused":
        this.#setStatus("Not run", "error");
        this.#showErrors(result.diagnostics);
        break;
      case "tooMuchOutput":
        this.#setStatus(`Stopped after ${describeSize(MAX_OUTPUT_BYTES)} of output`, "warning");
        break;
      case "finished": {
        const { status, steps, trap } = result;
        const words = `status ${status} · ${count(steps, "step")}`;
        if (trap === null) {
          this.#setStatus(`Exited with ${words}`, status === 0 ? "success" : "none");
          break;
        }

        this.#setStatus(`Trapped with ${words}`, "error");
        this.#ending.append(element("pre", "trap", trap.text));
        const links = trap.places.map((place) => placeLink(place, this.#goTo));
        if (links.length > 0) {
          this.#ending.append(element("div", "places", "Go to", ...links));
        }
        break;
      }
    }
  }

  /** Some errors, such as a missing entry point, arise only for a program that is to be run. */
  #showErrors(diagnostics: Diagnostic[]): void {
    for (const { message, labels } of diagnostics.filter((each) => each.isError)) {
      const primary = labels.filter((label) => label.isPrimary);
      const links = primary.map((label) => placeLink(label.place, this.#goTo));
      this.#ending.append(element("div", "places", ...links, message));
    }
  }

  /** Shows new output and scrolls to its end. That needs a layout, so it is done once a frame. */
  #drawSoon(): void {
    if (!this.#isDrawDue) {
      this.#isDrawDue = true;
      requestAnimationFrame(() => {
        this.#isDrawDue = false;
        this.#output.flush();

        // A trap's first line matters most, so a long one is shown from just above its start.
        this.#console.scrollTop = this.#ending.offsetTop - this.#console.clientHeight / 4;
      });
    }
  }

  #setCurrent(run: symbol | null): void {
    this.#current = run;
    this.#button.classList.toggle("running", run !== null);
    this.#buttonLabel.textContent = run === null ? "Run" : "Stop";
  }

  #setStatus(text: string, tone: string): void {
    this.#status.textContent = text;
    this.#status.dataset.tone = tone;
  }
}
