// Which lines made which bytes.

import type { ByteRange, Instruction, Place } from "./protocol.ts";
import { count } from "./views/dom.ts";
import { hex, overlaps } from "./views/dump-lines.ts";
import type { Lines } from "./views/marks.ts";

/** Returns the instructions that some lines hold, or that a macro used there makes. */
export function madeBy(
  instructions: Instruction[],
  lines: Lines & { file: string },
): Instruction[] {
  const isChosen = ({ file, line }: Place): boolean =>
    file === lines.file && line >= lines.first && line <= lines.last;
  return instructions.filter((instruction) => instruction.places.some(isChosen));
}

/** Returns the instructions that lie in the stretch of the file that these ranges span. */
export function lyingIn(instructions: Instruction[], ranges: ByteRange[]): Instruction[] {
  const span = { start: Number.POSITIVE_INFINITY, end: 0 };
  for (const { start, end } of ranges) {
    span.start = Math.min(span.start, start);
    span.end = Math.max(span.end, end);
  }
  return instructions.filter((instruction) => overlaps(instruction, span));
}

/** Returns the source lines of instructions. For each, the outermost use of a macro is first. */
export function placesOf(instructions: Instruction[]): Place[] {
  return instructions.flatMap((instruction) => instruction.places.toReversed());
}

export function describeRange({ start, end }: ByteRange): string {
  return `${count(end - start, "byte")} at 0x${hex(start, 0)}`;
}

/** Returns words for the chosen instructions, or null if there are none. */
export function describeInstructions(instructions: Instruction[]): string | null {
  const [first] = instructions;
  if (first === undefined) {
    return null;
  }
  if (instructions.length === 1) {
    return `${first.function}+${first.position} · ${first.text} · ${describeRange(first)}`;
  }

  const size = instructions.reduce((sum, { start, end }) => sum + end - start, 0);
  return `${count(instructions.length, "instruction")} · ${count(size, "byte")}`;
}
