// The panes, and keeping them in step: the source is assembled as it is typed.

import {
  describeInstructions,
  describeRange,
  lyingIn,
  madeBy,
  placesOf,
} from "./correspondence.ts";
import { Engine, messageOf } from "./engine.ts";
import { lacksWordSize } from "./files.ts";
import type { Project } from "./project.ts";
import type { Binary, BinaryFile, Build, Diagnostic, Place } from "./protocol.ts";
import { BytesView } from "./views/bytes.ts";
import { byId } from "./views/dom.ts";
import { notify } from "./views/notice.ts";
import { ProblemsView } from "./views/problems.ts";
import { RunView } from "./views/run.ts";
import { SourceView } from "./views/source.ts";

const TYPING_PAUSE_MILLISECONDS = 150;
const HINT = "Choose a line, or its bytes, to mark the other.";

/** A binary that the user has opened. Its bytes are shown until its disassembly is edited. */
interface OpenedBinary {
  file: BinaryFile;
  binary: Binary;
  /** Why it has no disassembly. */
  refusal: Diagnostic[] | null;
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

/** Returns what to show of an opened binary, given the build of its disassembly. */
function withOpened(build: Build, { binary }: OpenedBinary): Build {
  // The text of an object or an archive is linked here, and so gives other bytes than its file has.
  const isExact = build.binary !== null && areEqual(build.binary.bytes, binary.bytes);
  const instructions = isExact ? (build.binary?.instructions ?? []) : [];
  return { diagnostics: build.diagnostics, binary: { ...binary, instructions } };
}

export class Workbench {
  /** It only builds, so that a build of an earlier text can be stopped with no other job lost. */
  readonly #builder = new Engine();
  readonly #engine = new Engine();
  readonly #main = byId("main", HTMLElement);
  readonly #wordSize = byId("word-size", HTMLSelectElement);
  readonly #source: SourceView;
  readonly #bytes = new BytesView(() => this.#followBytes());
  readonly #problems: ProblemsView;
  readonly #run: RunView;

  /** Counts changes to the source, so that a result for an earlier text is dropped. */
  #version = 0;
  /** Counts the programs asked for, so that a slow one does not replace a later one. */
  #loads = 0;
  #timer: number | undefined;
  #building: Promise<void> = Promise.resolve();
  /** What the present source assembles to, once that is known. */
  #binary: Binary | null = null;
  #hasErrors = false;
  #opened: OpenedBinary | null = null;

  /** `onEdited` is called when the user changes the source or the input. */
  constructor(onEdited: () => void) {
    const goTo = (place: Place): void => this.#source.goTo(place);
    this.#problems = new ProblemsView(goTo);
    this.#run = new RunView(goTo, onEdited);
    this.#source = new SourceView({
      chosen: () => this.#followSource(),
      edited: () => {
        this.#setOpened(null);
        this.#invalidate();
        this.#timer = window.setTimeout(() => this.#queueBuild(), TYPING_PAUSE_MILLISECONDS);
        onEdited();
      },
    });
    this.#wordSize.addEventListener("change", () => this.#reopen());
  }

  get project(): Project {
    return { files: this.#source.files, input: this.#run.input };
  }

  /** Whether the last build had errors. Those of the verifier still leave a binary. */
  get hasErrors(): boolean {
    return this.#hasErrors;
  }

  load(project: Project, opened: OpenedBinary | null = null): void {
    this.#loads += 1;
    this.#setOpened(opened);
    this.#invalidate();
    this.#source.load(project.files);
    this.#run.reset(project.input);
    this.#bytes.clear();
    this.#queueBuild();
  }

  /**
   * Shows the dump of a binary, and its disassembly if it has one. Returns false, and shows
   * nothing, if the user has turned to another program in the meantime.
   */
  async loadBinary(file: BinaryFile): Promise<boolean> {
    this.#loads += 1;
    const load = this.#loads;
    const { dump, disassembly } = await this.#engine.call("inspect", file);
    if (load !== this.#loads) {
      return false;
    }

    const { text, diagnostics } = disassembly;
    const name = `${file.name.replace(/\.[^.]*$/, "")}.s`;
    const files = [
      { name, text: text ?? "; This file has no disassembly. The reason is below.\n" },
    ];
    const binary = { name: file.name, bytes: file.bytes, dump, instructions: [] };
    this.load({ files, input: "" }, { file, binary, refusal: text === null ? diagnostics : null });
    return true;
  }

  /** Returns what the source assembles to, or null if it does not. */
  async binary(): Promise<Binary | null> {
    if (this.#binary === null) {
      this.#queueBuild();
      await this.#building;
    }
    return this.#binary;
  }

  async toggleRun(): Promise<void> {
    if (this.#opened?.refusal) {
      throw new Error("This file cannot be run, since it has no disassembly.");
    }
    await this.#run.toggle(this.#source.files);
  }

  async format(): Promise<void> {
    const file = this.#source.file;
    const request = { files: this.#source.files, name: file.name };
    const { text, diagnostics } = await this.#engine.call("format", request);

    const present = this.#source.file;
    if (present.name !== file.name || present.text !== file.text) {
      return;
    }
    if (text === null) {
      notify("error", `Not formatted: ${diagnostics[0]?.message}`);
    } else if (text === file.text) {
      notify("success", "The source is already formatted.");
    } else {
      this.#source.rewrite(text);
    }
  }

  #setOpened(opened: OpenedBinary | null): void {
    this.#opened = opened;
    this.#wordSize.hidden = opened === null || !lacksWordSize(opened.file);
    this.#wordSize.value = opened?.file.hasNarrowWords ? "32" : "64";
  }

  /** Reads the opened binary again, with the word size that is chosen. */
  #reopen(): void {
    if (this.#opened !== null) {
      const file = { ...this.#opened.file, hasNarrowWords: this.#wordSize.value === "32" };
      this.loadBinary(file).catch((error: unknown) => notify("error", messageOf(error)));
    }
  }

  #invalidate(): void {
    window.clearTimeout(this.#timer);
    this.#version += 1;
    this.#builder.stop();
    this.#binary = null;
    this.#main.setAttribute("aria-busy", "true");
  }

  /** Builds after any build in progress, unless the source has changed again by then. */
  #queueBuild(): void {
    window.clearTimeout(this.#timer);
    const version = this.#version;
    this.#building = this.#building.then(() => this.#build(version));
  }

  async #build(version: number): Promise<void> {
    if (version !== this.#version) {
      return;
    }

    const result = await this.#assemble().catch((error: unknown) => messageOf(error));
    if (version !== this.#version) {
      return;
    }

    if (typeof result === "string") {
      this.#show({ diagnostics: [], binary: this.#opened?.binary ?? null });
      this.#problems.showFailure(result);
    } else {
      this.#show(result);
    }
    this.#main.setAttribute("aria-busy", "false");
  }

  async #assemble(): Promise<Build> {
    const opened = this.#opened;
    if (opened?.refusal) {
      return { diagnostics: opened.refusal, binary: opened.binary };
    }
    const build = await this.#builder.call("build", this.#source.files);
    return opened === null ? build : withOpened(build, opened);
  }

  #show({ diagnostics, binary }: Build): void {
    this.#binary = binary;
    this.#hasErrors = diagnostics.some((diagnostic) => diagnostic.isError);
    this.#source.setDiagnostics(diagnostics);
    this.#problems.show(diagnostics);

    if (binary === null) {
      this.#bytes.outdate();
      this.#bytes.describe("The bytes will follow once the source assembles.");
      return;
    }
    this.#bytes.show(binary);
    this.#followSource();
    if (binary.dump.error !== null) {
      this.#bytes.markDamage();
    }
  }

  /** Marks the bytes of the lines that are chosen in the source. */
  #followSource(): void {
    if (this.#binary === null) {
      return;
    }
    const instructions = madeBy(this.#binary.instructions, this.#source.chosen);
    this.#source.mark([]);
    this.#bytes.mark(instructions);
    this.#bytes.describe(describeInstructions(instructions) ?? this.#hint());
  }

  /** Marks the source lines of the bytes that are chosen. */
  #followBytes(): void {
    if (this.#binary === null) {
      return;
    }
    const ranges = this.#bytes.chosen;
    const instructions = lyingIn(this.#binary.instructions, ranges);
    this.#bytes.mark([]);
    this.#source.mark(placesOf(instructions));

    const size = ranges.length === 1 && ranges[0] ? describeRange(ranges[0]) : this.#hint();
    this.#bytes.describe(describeInstructions(instructions) ?? size);
  }

  #hint(): string {
    return this.#binary?.instructions.length ? HINT : "";
  }
}
