// Links that hold a project. It is in the fragment, which a browser sends to no server.

import { describeSize, MAX_LINK_LENGTH, MAX_OPEN_BYTES } from "./limits.ts";
import { type Project, parseProject } from "./project.ts";

/** JSON follows, compressed with deflate and written in base64url. Old links must keep working. */
const PREFIX = "#program=";

const TOO_LARGE = `it holds more than ${describeSize(MAX_OPEN_BYTES)}`;

function toBase64Url(bytes: Uint8Array): string {
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte));
  return btoa(characters.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(characters, (character) => character.charCodeAt(0));
}

/** Returns the text in compressed bytes, or null as soon as it passes the limit. */
async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string | null> {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = stream.getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;

  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    size += piece.value.length;
    if (size > MAX_OPEN_BYTES) {
      await reader.cancel();
      return null;
    }
    pieces.push(piece.value);
  }
  return new Blob(pieces).text();
}

export function holdsProject(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

export async function toFragment(project: Project): Promise<string> {
  const json = new Blob([JSON.stringify(project)]);
  if (json.size > MAX_OPEN_BYTES) {
    throw new Error(TOO_LARGE);
  }

  const compressed = json.stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = await new Response(compressed).arrayBuffer();
  const fragment = PREFIX + toBase64Url(new Uint8Array(bytes));
  if (fragment.length > MAX_LINK_LENGTH) {
    throw new Error("its link would be too long for a browser to open");
  }
  return fragment;
}

export async function fromFragment(fragment: string): Promise<Project> {
  let json: string | null;
  try {
    json = await inflate(fromBase64Url(fragment.slice(PREFIX.length)));
  } catch {
    throw new Error("it is damaged or cut short");
  }

  if (json === null) {
    throw new Error(TOO_LARGE);
  }
  return parseProject(json);
}
