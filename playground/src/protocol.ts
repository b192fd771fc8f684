// What the page and its workers say to each other. `engine/src/reply.rs` writes the same shapes.

export interface SourceFile {
  name: string;
  text: string;
}

/** A part of one line. Lines and columns count from 1, and columns count code points. */
export interface Place {
  file: string;
  line: number;
  column: number;
  endColumn: number;
}

export interface Label {
  place: Place;
  message: string;
  isPrimary: boolean;
}

export interface Diagnostic {
  isError: boolean;
  code: string;
  message: string;
  notes: string[];
  labels: Label[];
  /** The place in a binary. */
  offset: number | null;
}

/** Offsets in a file. The end is not included. */
export interface ByteRange {
  start: number;
  end: number;
}

/** One entry of a dump. A group is followed by its members, which are one deeper. */
export interface Row extends ByteRange {
  depth: number;
  kind: "group" | "field" | "unexplained";
  name: string;
  value: string;
}

export interface Dump {
  rows: Row[];
  /** Whether the file has more rows than the page shows. */
  isCut: boolean;
  /** Why the file could not be read to its end. */
  error: Diagnostic | null;
}

export interface Instruction extends ByteRange {
  function: string;
  /** Its distance in bytes from the start of its function. */
  position: number;
  text: string;
  /** Its own line, and then the macro uses, repeats and includes that led there. */
  places: Place[];
}

export interface Binary {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
  dump: Dump;
  instructions: Instruction[];
}

export interface Build {
  diagnostics: Diagnostic[];
  /** It is there even if only the verifier objects. */
  binary: Binary | null;
}

/** A source that was made or rewritten, or the reasons why there is none. */
export interface SourceText {
  text: string | null;
  diagnostics: Diagnostic[];
}

export interface Trap {
  /** The trap and its stack trace, as the command prints them. */
  text: string;
  /** The places of the instruction that trapped. */
  places: Place[];
}

export type Ending =
  | { kind: "refused"; diagnostics: Diagnostic[] }
  | { kind: "tooMuchOutput" }
  | { kind: "finished"; status: number; steps: number; trap: Trap | null };

export interface RunRequest {
  files: SourceFile[];
  input: string;
  maxSteps: number | null;
  maxMemory: number;
}

export interface NamedBytes {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
}

export interface BinaryFile extends NamedBytes {
  /** What `-g` wrote beside it. */
  debugFile: Uint8Array | null;
  /** Whether to read it as with `--word-size 32`. */
  hasNarrowWords: boolean;
}

/** The jobs that a worker does. */
export interface Jobs {
  build(files: SourceFile[]): Build;
  format(request: { files: SourceFile[]; name: string }): SourceText;
  inspect(file: BinaryFile): { dump: Dump; disassembly: SourceText };
  run(request: RunRequest): Ending;
}

export type JobName = keyof Jobs;
export type Argument<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type Result<Name extends JobName> = ReturnType<Jobs[Name]>;

export interface Request<Name extends JobName = JobName> {
  /** The page compiles the engine once, so that a fresh worker costs little. */
  module: WebAssembly.Module;
  job: Name;
  argument: Argument<Name>;
}

export type Stream = "output" | "errors";

export interface Written {
  stream: Stream;
  text: string;
  /** Whether later output may wait in the worker, and so be lost if that is stopped. */
  isGathering: boolean;
}

export type Reply =
  | ({ kind: "written" } & Written)
  | { kind: "done"; result: Result<JobName>; memoryBytes: number }
  | { kind: "crashed"; message: string };
