// Gathering the programs in `examples/` for the page's menu.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Example } from "../src/project.ts";

export const EXAMPLES_FOLDER = "../examples";

/** The formats' folders and names, in the order of the menu. */
const FORMATS = {
  wacc: "WACC",
  wibble: "micro-wibble",
  aplang: "APLang",
  esharp: "E#",
  wickit: "Wickit",
};

function read(path: string): string {
  return readFileSync(join(EXAMPLES_FOLDER, path), "utf8");
}

/** Makes the example for a source, or for a `.link` file, which lists several. */
function example(id: string, format: string): Example {
  const folder = dirname(id);
  const isLinked = id.endsWith(".link");
  const names = new Set(isLinked ? read(id).trim().split("\n") : [basename(id)]);

  // The loop also visits the names that it adds.
  const files = [];
  for (const name of names) {
    const text = read(join(folder, name));
    files.push({ name, text });
    for (const [, included] of text.matchAll(/^\.include "(.+)"/gm)) {
      names.add(included ?? "");
    }
  }

  const inputFile = id.replace(/\.\w+$/, ".stdin");
  const input = existsSync(join(EXAMPLES_FOLDER, inputFile)) ? read(inputFile) : "";
  const title = isLinked ? basename(folder) : basename(id, ".s");
  return { id, format, title, project: { files, input } };
}

function filesIn(folder: string, extension: string): string[] {
  const names = readdirSync(join(EXAMPLES_FOLDER, folder)).sort();
  return names.filter((name) => name.endsWith(extension)).map((name) => `${folder}/${name}`);
}

/** Returns every example. The page opens with the first. */
export function gatherExamples(): Example[] {
  const examples = [example("hello.s", FORMATS.wacc)];
  for (const [folder, format] of Object.entries(FORMATS)) {
    const ids = [...filesIn(folder, ".s"), ...filesIn(`${folder}/linking`, ".link")];
    examples.push(...ids.map((id) => example(id, format)));
  }
  return examples;
}
