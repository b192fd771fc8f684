// Programs build and run in the page as they do with the command.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { MAX_OUTPUT_BYTES, MAX_RUN_MEMORY, PROMPT_WRITES } from "../src/limits.ts";
import { EXAMPLES_FOLDER } from "../tools/examples.ts";
import { bcasm, bcasmIn, type Playground, pageTest, waccMain } from "./support.ts";

const TARGETS = ["wacc", "wibble", "aplang", "esharp", "wickit"];

/** Runs `source` in the page and with the command, and returns the page's status line. */
async function compareRun(
  playground: Playground,
  name: string,
  source: string,
  maxSteps = "1000000000",
): Promise<string> {
  await playground.drop({ [name]: source });
  await playground.page.getByLabel("Step limit").selectOption(maxSteps);
  const status = await playground.run();

  const limits = ["--max-steps", maxSteps, "--max-memory", String(MAX_RUN_MEMORY)];
  const expected = bcasm({ [name]: source }, ["--run", name, "-W", "no-all", ...limits]);
  const errors = await playground.texts("#output .errors, #ending .trap");
  assert.equal((await playground.texts("#output .output")).join(""), expected.output, name);
  assert.equal(errors.join(""), expected.errors, name);
  assert.match(status, new RegExp(`status ${expected.status} `), name);
  return status;
}

pageTest("every example has the command's bytes, output and status", async (playground) => {
  const options = playground.page.locator("#program option");
  const ids = await options.evaluateAll((all) => all.map((one) => one.getAttribute("value") ?? ""));
  for (const target of TARGETS) {
    assert.ok(ids.filter((id) => id.startsWith(`${target}/`)).length >= 3, target);
  }

  for (const id of ids) {
    const path = join(EXAMPLES_FOLDER, id);
    const inputs = [id.endsWith(".link") ? `@${basename(id)}` : basename(id)];
    const inputFile = path.replace(/\.\w+$/, ".stdin");
    const input = existsSync(inputFile) ? readFileSync(inputFile, "utf8") : "";

    await playground.pick(id);
    assert.equal(await playground.text("#problems-summary"), "No problems", id);
    const built = bcasmIn(dirname(path), [...inputs, "-o", "-"]);
    assert.deepEqual((await playground.download()).bytes, built.bytes, id);

    const expected = bcasmIn(dirname(path), ["--run", ...inputs], input);
    assert.match(await playground.run(), new RegExp(`^Exited with status ${expected.status} `), id);
    assert.equal(await playground.text("#output"), expected.output, id);
  }
});

// The engine has 32-bit addresses, so these look for results that depend on the width of `usize`.
pageTest("generated programs run as they do with the command", async (playground) => {
  for (const target of [...TARGETS, "mwrt"]) {
    for (const seed of ["1", "2", "3"]) {
      const generated = bcasm({}, ["gen", "--target", target, "--seed", seed]);
      assert.equal(generated.status, 0, generated.errors);
      await compareRun(playground, `${target}${seed}.s`, generated.output);
    }
  }
});

pageTest("a program reads the input pane", async (playground) => {
  await playground.type(waccMain("read_int r1", "mul r1, r1, r1", "println_int r1"));
  await playground.page.getByRole("textbox", { name: "Input" }).fill("12");

  assert.equal(await playground.run(), "Exited with status 0 · 4 steps");
  assert.equal(await playground.text("#output"), "144\n");
});

pageTest("a trap shows its stack trace, and leads to its line", async (playground) => {
  const source = `${waccMain("call r0, divide")}.func divide\ndiv r0, r0, r0\nret r0\n.end\n`;
  assert.match(await compareRun(playground, "trap.s", source), /^Trapped/);
  assert.match(await playground.text("#ending"), /divide.*trap\.s:7[\s\S]*main.*trap\.s:3/);

  await playground.click("trap.s:7:1");
  assert.equal(await playground.text("#editor .cm-activeLine"), "div r0, r0, r0");
});

pageTest("the limits on steps, memory and depth are traps", async (playground) => {
  const counting = waccMain("const r1, 1", "a: add r0, r0, r1", "println_int r0", "jmp a");
  const status = await compareRun(playground, "steps.s", counting, "1000");
  assert.match(status, /^Trapped .* 1,000 steps$/);

  const hoarding = waccMain("a: newarray r0, 4, 1000000", "jmp a");
  assert.match(await compareRun(playground, "memory.s", hoarding), /^Trapped/);
  assert.match(await compareRun(playground, "depth.s", waccMain("call r0, main")), /^Trapped/);
});

pageTest("Stop ends an endless loop, and the page works throughout", async (playground) => {
  await playground.type(waccMain("const r0, 7", "a: print_int r0", "b: jmp b"));
  await playground.page.getByLabel("Step limit").selectOption("none");
  await playground.click("Run");
  assert.equal(await playground.text("#output:not(:empty)"), "7");

  await playground.type(waccMain("const r1, 8", "println_int r1"));
  assert.equal(await playground.text("#status"), "Running…");
  await playground.click("Stop");
  assert.equal(await playground.ending(), "Stopped");

  assert.match(await playground.run(), /^Exited with status 0/);
  assert.equal(await playground.text("#output"), "8\n");
});

pageTest("all that a program prints before it hangs is shown", async (playground) => {
  const lines = [".rept 1500", "println_int r0", ".endr", "const r0, 7", "print_int r0"];
  await playground.type(waccMain(...lines, "a: jmp a"));
  await playground.page.getByLabel("Step limit").selectOption("none");
  await playground.click("Run");
  await playground.page.locator("#output", { hasText: "7" }).waitFor();

  await playground.click("Stop");
  assert.equal(await playground.text("#output"), `${"0\n".repeat(1500)}7`);
  assert.equal(await playground.text("#ending"), "");
});

pageTest("Stop says when output may be missing", async (playground) => {
  const lines = [`.rept ${PROMPT_WRITES - 1}`, "print_int r0", ".endr", "const r0, 7"];
  await playground.type(waccMain(...lines, "print_int r0", "print_int r0", "a: jmp a"));
  await playground.page.getByLabel("Step limit").selectOption("none");
  await playground.click("Run");
  await playground.page.locator("#output", { hasText: "7" }).waitFor();

  await playground.click("Stop");
  assert.match(await playground.text("#ending"), /may be missing/);
});

pageTest("endless output is cut off", async (playground) => {
  await playground.type(waccMain('ldstr r0, "a line of text."', "a: println_string r0", "jmp a"));

  assert.equal(await playground.run(), "Stopped after 256 KiB of output");
  assert.equal(await playground.text("#output"), "a line of text.\n".repeat(MAX_OUTPUT_BYTES / 16));
});

pageTest("a program with no entry point is not run", async (playground) => {
  const source = ".target wacc\n.func other\nret r0\n.end\n";
  const expected = bcasm({ "a.s": source }, ["--run", "a.s", "--message-format", "json"]);
  await playground.type(source);

  assert.equal(await playground.run(), "Not run");
  assert.equal(await playground.text("#ending"), JSON.parse(expected.errors).message);
});

pageTest("APLang's clock is the browser's", async (playground) => {
  await playground.type(
    ".target aplang\n.method main()\ncall timeNow\ncall println(i64)\nreturn\n.end\n",
  );

  const before = Date.now();
  await playground.run();
  const time = Number(await playground.text("#output"));
  // Browsers round their clocks.
  assert.ok(time >= before - 1000 && time <= Date.now() + 1000, String(time));
});
