// Reading the files that the user opens, and saving a binary.

import { describeSize, MAX_FILES, MAX_OPEN_BYTES } from "./limits.ts";
import type { BinaryFile, NamedBytes, SourceFile } from "./protocol.ts";

export type Opened =
  { kind: "sources"; files: SourceFile[] } | { kind: "binary"; file: BinaryFile };

const SOURCE_NAME = /\.(s|inc|asm|txt)$/i;
const WIBBLE_MAGIC = [0xf0, 0x9f, 0x97, 0xbf];

/** Returns the text in `bytes`, or null if they are not text in UTF-8 or UTF-16. */
function decode(bytes: Uint8Array): string | null {
  let encoding = "utf-8";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) {
    encoding = "utf-16le";
  } else if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    encoding = "utf-16be";
  }

  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text.includes("\0") ? null : text;
  } catch {
    return null;
  }
}

async function bytesOf(file: File): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new Error(`${file.name} cannot be read. If it is a folder, drop the files in it.`);
  }
}

async function readSources(chosen: File[]): Promise<SourceFile[]> {
  const files: SourceFile[] = [];
  for (const file of chosen) {
    const { name } = file;
    const text = decode(await bytesOf(file));
    if (text === null) {
      throw new Error(`${name} is not text in UTF-8 or UTF-16.`);
    }
    if (files.some((other) => other.name === name)) {
      throw new Error(`Two of the files are named ${name}.`);
    }
    files.push({ name, text });
  }
  return files;
}

async function readBinary(chosen: File[]): Promise<BinaryFile> {
  // A debug file that comes alone is itself what the user wants to see.
  const debugFile =
    chosen.length === 2 ? chosen.find((file) => file.name.endsWith(".bcd")) : undefined;
  const [binary, ...others] = chosen.filter((file) => file !== debugFile);
  if (binary === undefined || others.length > 0) {
    throw new Error("Open either sources, or one binary and perhaps its debug file.");
  }

  return {
    name: binary.name,
    bytes: await bytesOf(binary),
    debugFile: debugFile === undefined ? null : await bytesOf(debugFile),
    hasNarrowWords: false,
  };
}

/** Reads sources, or one binary. Throws a message that is fit to show. */
export async function readFiles(chosen: File[]): Promise<Opened> {
  const size = chosen.reduce((sum, file) => sum + file.size, 0);
  if (size > MAX_OPEN_BYTES) {
    throw new Error(`The page opens at most ${describeSize(MAX_OPEN_BYTES)} at once.`);
  }
  if (chosen.length > MAX_FILES) {
    throw new Error(`The page opens at most ${MAX_FILES} files at once.`);
  }

  // The name decides, since what is left of a damaged binary may well look like text.
  if (chosen.every((file) => SOURCE_NAME.test(file.name))) {
    return { kind: "sources", files: await readSources(chosen) };
  }
  return { kind: "binary", file: await readBinary(chosen) };
}

/** Whether only the user can tell a binary's word size, as is so for micro-wibble's. */
export function lacksWordSize({ bytes, debugFile }: BinaryFile): boolean {
  return debugFile === null && WIBBLE_MAGIC.every((byte, index) => bytes[index] === byte);
}

export function save(file: NamedBytes): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([file.bytes], { type: "application/octet-stream" }));
  link.download = file.name;
  link.click();

  // Some browsers read the bytes only once the user has chosen where to put them.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Calls `open` with the files that are dropped anywhere on the page. */
export function acceptDrops(open: (files: File[]) => void): void {
  const hasFiles = (event: DragEvent): boolean =>
    event.dataTransfer?.types.includes("Files") ?? false;

  window.addEventListener("dragover", (event) => {
    if (hasFiles(event)) {
      event.preventDefault();
      document.body.classList.add("dragging");
    }
  });
  window.addEventListener("dragleave", (event) => {
    if (event.relatedTarget === null) {
      document.body.classList.remove("dragging");
    }
  });

  // This comes before the editor's own handler, which would paste a file as text.
  const drop = (event: DragEvent): void => {
    if (hasFiles(event)) {
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.remove("dragging");
      open(Array.from(event.dataTransfer?.files ?? []));
    }
  };
  window.addEventListener("drop", drop, { capture: true });
}
