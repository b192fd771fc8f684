// Laying out a dump as lines of text.

import { MAX_DUMP_LINES } from "../limits.ts";
import type { Binary, ByteRange, Row } from "../protocol.ts";

const MAX_VALUE_LENGTH = 400;
const MAX_INDENT = 20;

/** A run of text, with the CSS class that styles it. */
export interface Piece {
  text: string;
  style: string;
}

export interface DumpLine {
  /** Where the line's own bytes start. */
  offset: number;
  /** The row that it shows all or part of. */
  row: Row | null;
  pieces: Piece[];
}

export function hex(number: number, digits: number): string {
  return number.toString(16).padStart(digits, "0");
}

export function overlaps(a: ByteRange, b: ByteRange): boolean {
  return a.start < b.end && b.start < a.end;
}

function hexColumn(bytes: Uint8Array, bytesPerLine: number): Piece {
  const text = Array.from(bytes, (byte) => hex(byte, 2)).join(" ");
  return { text: text.padEnd(3 * bytesPerLine + 1), style: "hex" };
}

function shorten(text: string): string {
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
}

function meaning(row: Row): Piece[] {
  const indent = "  ".repeat(Math.min(row.depth, MAX_INDENT));
  switch (row.kind) {
    case "group":
      return [{ text: indent + shorten(row.name), style: "group" }];
    case "unexplained":
      return [{ text: `${indent}unexplained`, style: "unexplained" }];
    case "field":
      return [
        { text: `${indent}${shorten(row.name)}: `, style: "name" },
        { text: shorten(row.value), style: "value" },
      ];
  }
}

function* linesOfRow(row: Row, bytes: Uint8Array, bytesPerLine: number): Generator<DumpLine> {
  // A group's bytes are shown by its members.
  const end = row.kind === "group" ? row.start : row.end;
  const hexAt = (offset: number): Piece =>
    hexColumn(bytes.subarray(offset, Math.min(offset + bytesPerLine, end)), bytesPerLine);

  yield { offset: row.start, row, pieces: [hexAt(row.start), ...meaning(row)] };
  for (let offset = row.start + bytesPerLine; offset < end; offset += bytesPerLine) {
    yield { offset, row, pieces: [hexAt(offset)] };
  }
}

function remark(offset: number, text: string, style: string): DumpLine {
  return { offset, row: null, pieces: [{ text, style }] };
}

export function layOut({ bytes, dump }: Binary, bytesPerLine: number): DumpLine[] {
  const lines: DumpLine[] = [];
  let isCut = dump.isCut;

  rows: for (const row of dump.rows) {
    for (const line of linesOfRow(row, bytes, bytesPerLine)) {
      if (lines.length === MAX_DUMP_LINES) {
        isCut = true;
        break rows;
      }
      lines.push(line);
    }
  }

  const lastOffset = lines.at(-1)?.offset ?? 0;
  if (dump.error !== null) {
    const offset = dump.error.offset ?? lastOffset;
    const after = lines.findLastIndex((line) => line.offset <= offset);
    lines.splice(after + 1, 0, remark(offset, `▲ ${dump.error.message}`, "damage"));
  }
  if (isCut) {
    const text = "The page shows no more. `bcasm dump` shows the whole file.";
    lines.push(remark(lastOffset, text, "unexplained"));
  }
  return lines;
}
