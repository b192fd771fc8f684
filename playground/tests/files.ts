// Opening binaries and sources.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { MAX_FILES, MAX_OPEN_BYTES } from "../src/limits.ts";
import { EXAMPLES_FOLDER } from "../tools/examples.ts";
import {
  bcasm,
  bcasmIn,
  type Files,
  inFolder,
  type Playground,
  pageTest,
  TALL,
  waccMain,
} from "./support.ts";

function assemble(example: string, ...flags: string[]): Buffer {
  const built = bcasmIn(EXAMPLES_FOLDER, [example, "-o", "-", ...flags]);
  assert.equal(built.status, 0, built.errors);
  return built.bytes;
}

/** Checks that the page's dump has the command's lines, apart from offsets and the error. */
async function compareDump(
  playground: Playground,
  name: string,
  bytes: Buffer,
  ...flags: string[]
): Promise<void> {
  const tidy = (line: string): string => line.trim().replace(/ +/g, " ");
  const lines = bcasm({ [name]: bytes }, ["dump", name, ...flags])
    .output.trimEnd()
    .split("\n");
  const expected = lines
    .filter((line) => !line.includes("  ^^"))
    .map((line) => tidy(line.slice(8)).replace(/\(\d+ bytes? unexplained\)/, "unexplained"));

  const shown = await playground.texts("#dump .cm-line:not(:has(.damage))");
  assert.deepEqual(shown.map(tidy), expected);
}

pageTest(
  "a dropped binary has the command's disassembly and dump, and runs",
  async (playground) => {
    const examples = [
      "hello.s",
      "wibble/hello.s",
      "aplang/hello.s",
      "esharp/temperature.s",
      "wickit/hello.s",
    ];
    for (const [index, example] of examples.entries()) {
      const name = `program${index}`;
      const bytes = assemble(example);
      await playground.drop({ [name]: bytes });

      assert.equal(await playground.source(), bcasm({ [name]: bytes }, ["dis", name]).output);
      await compareDump(playground, name, bytes);
      assert.deepEqual(await playground.download(), { name, bytes });

      await playground.run();
      const expected = readFileSync(`${EXAMPLES_FOLDER}/${example.replace(".s", ".stdout")}`);
      assert.equal(await playground.text("#output"), expected.toString());
    }
  },
  TALL,
);

pageTest(
  "a damaged binary shows what can be read, and where it goes wrong",
  async (playground) => {
    for (const length of [14, 100]) {
      const name = `cut${length}.waccc`;
      const bytes = assemble("hello.s").subarray(0, length);
      await playground.drop({ [name]: bytes });
      await compareDump(playground, name, bytes);

      const refusal = bcasm({ [name]: bytes }, ["dis", name, "--message-format", "json"]);
      const { message, offset } = JSON.parse(refusal.errors);
      const heading = await playground.text("#problems .heading");
      assert.ok(heading.startsWith(`byte 0x${offset.toString(16)} `), heading);
      assert.ok(heading.endsWith(message), heading);
      assert.deepEqual(await playground.marked("#dump"), [`▲ ${message}`]);
    }

    await playground.drop({ "picture.png": Buffer.from([0x89, 0x50, 0x4e, 0x47]) });
    assert.match(await playground.text("#problems"), /its magic is unknown/);
  },
  TALL,
);

pageTest("a binary that does not verify has its error on a line", async (playground) => {
  const source = ".target wibble\n.func main\ndrop\nretn 0\n.end\n";
  const built = bcasm({ "a.s": source }, ["a.s", "--no-verify", "-o", "-"]);
  await playground.drop({ unsound: built.bytes });

  assert.deepEqual(await playground.texts(".cm-lintRange-error"), ["drop"]);
  await playground.line("#editor", "drop").click();
  assert.match((await playground.marked("#dump")).join(), /position 0: drop$/);
  assert.equal(await playground.run(), "Not run");

  assert.deepEqual((await playground.download()).bytes, built.bytes);
  assert.match(await playground.notice(), /has the errors/);
});

pageTest(
  "a word size comes from the source, a debug file, or the user",
  async (playground) => {
    const source =
      ".target wibble word_size=32\n.frozen pair\n.slot 1, 2\n.end\n.func main\nretn 0\n.end\n";
    const { bytes, debugFile } = inFolder({ "a.s": source }, (folder) => {
      assert.equal(bcasmIn(folder, ["-g", "a.s"]).errors, "");
      const read = (name: string): Buffer => readFileSync(join(folder, name));
      return { bytes: read("a.mw"), debugFile: read("a.mw.bcd") };
    });
    const narrow = ["--word-size", "32"];
    const choice = playground.page.getByLabel("Word size");

    await playground.type(source);
    await compareDump(playground, "a.mw", bytes, ...narrow);

    const both = { "a.mw": bytes, "a.mw.bcd": debugFile };
    await playground.drop(both);
    assert.equal(await playground.source(), bcasm(both, ["dis", "a.mw"]).output);
    assert.equal(await choice.isVisible(), false);

    await playground.drop({ "b.mw": bytes });
    await compareDump(playground, "b.mw", bytes);
    await choice.selectOption("32");
    await playground.line("#editor", "word_size=32").waitFor();
    await playground.settle();
    await compareDump(playground, "b.mw", bytes, ...narrow);
  },
  TALL,
);

pageTest("an object keeps its own bytes until its text is edited", async (playground) => {
  const bytes = assemble("hello.s", "-c");
  await playground.drop({ "hello.bco": bytes });
  assert.deepEqual(await playground.download(), { name: "hello.bco", bytes });

  await playground.type(waccMain());
  assert.equal((await playground.download()).name, "hello.waccc");
});

pageTest("Open takes a source, in UTF-16 too", async (playground) => {
  const source = waccMain('ldstr r1, "é"', "print_string r1");
  const buffer = Buffer.from(`\ufeff${source}`, "utf16le");

  const choosing = playground.page.waitForEvent("filechooser");
  await playground.click("Open…");
  await (await choosing).setFiles({ name: "wide.s", mimeType: "text/plain", buffer });
  await playground.page.getByRole("button", { name: "wide.s" }).waitFor();

  await playground.run();
  assert.equal(await playground.text("#output"), "é");
});

pageTest("files that cannot be opened leave the program as it is", async (playground) => {
  const before = await playground.source();
  const many = Array.from({ length: MAX_FILES + 1 }, (_, n) => [`${n}.s`, ""]);
  const cases: { files: Files; words: string }[] = [
    { files: { "big.waccc": Buffer.alloc(MAX_OPEN_BYTES + 1) }, words: "at most 4 MiB" },
    { files: Object.fromEntries(many), words: "at most 100 files" },
    { files: { "latin.s": Buffer.from([0x3b, 0xe9]) }, words: "latin.s is not text" },
    { files: { "a.s": "", "b.waccc": "" }, words: "either sources, or one binary" },
  ];
  for (const { files, words } of cases) {
    await playground.startDrop(files);
    await playground.page.locator("#notice", { hasText: words }).waitFor();
    assert.equal(await playground.source(), before);
  }
});

pageTest("an include file alone is no program", async (playground) => {
  await playground.drop({ "a.inc": ".equ A, 1\n" });
  assert.equal(await playground.text("#problems-summary"), "1 error");
});

pageTest("an include file's name may be in capitals", async (playground) => {
  await playground.drop({ "A.S": waccMain('.include "B.INC"'), "B.INC": "const r0, 1\n" });
  assert.equal(await playground.text("#problems-summary"), "No problems");
});

pageTest("an empty binary is not run, and the notice goes with it", async (playground) => {
  await playground.drop({ "empty.mw": "" });
  assert.match(await playground.text("#problems"), /ends too soon/);
  await playground.click("Run");
  assert.match(await playground.notice(), /cannot be run/);

  await playground.pick("hello.s");
  assert.equal(await playground.text("#notice"), "");
});

pageTest("a source with errors has nothing to download", async (playground) => {
  await playground.type("nonsense");
  await playground.click("Download");
  assert.match(await playground.notice(), /does not assemble/);
});
