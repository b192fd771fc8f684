// What the user works on.

import { MAX_FILES } from "./limits.ts";
import type { SourceFile } from "./protocol.ts";

/** Files that end in `.inc` are there to be included. All others are linked, in order. */
export interface Project {
  files: SourceFile[];
  /** The program's standard input. */
  input: string;
}

export interface Example {
  /** Its path in `examples/`. */
  id: string;
  format: string;
  title: string;
  project: Project;
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function isFile(value: unknown): value is SourceFile {
  return isRecord(value) && typeof value.name === "string" && typeof value.text === "string";
}

/** Reads a project from JSON that anyone may have written. Throws if it is no project. */
export function parseProject(json: string): Project {
  const value: unknown = parseJson(json);
  if (!isRecord(value) || typeof value.input !== "string" || !Array.isArray(value.files)) {
    throw new Error("it holds no program");
  }

  const files: unknown[] = value.files;
  if (files.length === 0 || !files.every(isFile)) {
    throw new Error("it holds no source");
  }
  if (files.length > MAX_FILES) {
    throw new Error(`it holds more than ${MAX_FILES} files`);
  }
  if (new Set(files.map((file) => file.name)).size !== files.length) {
    throw new Error("two of its files have the same name");
  }
  return { files, input: value.input };
}
