// The engine copes with the deepest sources, and the page outlives an engine that fails.

import assert from "node:assert/strict";
import { test } from "node:test";
import { describeCrash } from "../src/worker/crash.ts";
import { bcasm, pageTest, waccMain } from "./support.ts";

function nest(open: string, core: string, close: string, depth: number): string {
  return open.repeat(depth) + core + close.repeat(depth);
}

function chain(length: number, line: (index: number) => string): string {
  return Array.from({ length }, (_, index) => line(index)).join("");
}

pageTest("sources at and past the limits of depth do as with the command", async (playground) => {
  const recursive = ".macro down n\n.if n\ndown n - 1\n.endif\n.endm\n";
  const wickit = (text: string): string => `.target wickit\n${text}.func main()\nreturn\n.end\n`;
  const sources = [
    waccMain(`const r0, ${nest("(", "1", ")", 595)}`),
    waccMain(`const r0, ${nest("~", "1", "", 595)}`),
    waccMain(`const r0, ${nest("[", "1", "]", 595)}`),
    waccMain(`const r0, ${nest("1 + (", "1", ")", 295)}`),
    waccMain(`const r0, ${"1 + ".repeat(20_000)}1`),
    waccMain(`const r0, ${nest("(", "1", ")", 5000)}`),
    recursive + waccMain("down 250"),
    recursive + waccMain("down 1000"),
    waccMain(nest(".rept 1\n", "mov r0, r0\n", ".endr\n", 250)),
    waccMain(
      "const r0, C0",
      chain(3000, (n) => `.equ C${n}, C${n + 1}\n`),
      ".equ C3000, 1",
    ),
    wickit(`.type T = ${nest("Array<", "Int", ">", 250)}\n`),
    wickit(`.type T = ${nest("Array<", "Int", ">", 590)}\n`),
    wickit(`.type T0 = Int\n${chain(1000, (n) => `.type T${n + 1} = Array<T${n}>\n`)}`),
    wickit(nest(".namespace n\n", "", ".end\n", 250)),
    wickit(nest(".namespace n\n", "", ".end\n", 1000)),
  ];

  let accepted = 0;
  for (const [index, source] of sources.entries()) {
    const name = `deep${index}.s`;
    const expected = bcasm({ [name]: source }, [name, "-o", "-", "--message-format", "json"]);
    await playground.drop({ [name]: source });

    if (expected.status === 0) {
      assert.equal(await playground.text("#problems"), "", name);
      assert.deepEqual((await playground.download()).bytes, expected.bytes, name);
      accepted += 1;
    } else {
      const { message } = JSON.parse(expected.errors.split("\n")[0] ?? "");
      assert.ok((await playground.text("#problems")).includes(message), name);
    }
  }
  assert.ok(accepted >= 8, `only ${accepted} were accepted`);
});

pageTest("running out of memory gives a message and a fresh worker", async (playground) => {
  // Each constant is twice as long as the one before, and the last has 4 MiB.
  const constants = chain(22, (n) => `.equ S${n + 1}, S${n} + S${n}\n`);
  const huge = `.equ S0, "x"\n${constants}${waccMain(".rept 250", ".byte S22", ".endr")}`;
  await playground.type(huge);
  assert.equal(await playground.text("#problems"), "bcasm ran out of memory in this browser.");

  assert.equal(await playground.run(), "Failed");
  assert.equal(await playground.text("#ending"), "bcasm ran out of memory in this browser.");

  await playground.type(waccMain());
  assert.equal(await playground.text("#problems-summary"), "No problems");
  assert.match(await playground.run(), /^Exited with status 0/);
});

pageTest("an engine that does not load gives a message, and is tried again", async (playground) => {
  await playground.page.route("**/engine.wasm", (route) => route.fulfill({ status: 503 }));
  await playground.visit();
  assert.match(await playground.text("#problems"), /could not be loaded: the server answered 503/);

  await playground.page.unroute("**/engine.wasm");
  await playground.type(waccMain());
  assert.equal(await playground.text("#problems-summary"), "No problems");
});

pageTest("a build that does not end gives way to the next program", async (playground) => {
  const { page } = playground;

  // The first worker never answers, and the time limit on its job is never reached.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(60_000);
  await page.route("**/worker.js", (route) => route.fulfill({ contentType: "text/javascript" }), {
    times: 1,
  });
  const started = page.waitForEvent("worker");
  await page.reload();
  await started;

  await playground.pick("wibble/hello.s");
  assert.equal(await playground.text("#problems-summary"), "No problems");
});

// No input is known that causes these, so only their words are tested.
test("a panic and a stack overflow are told from a lack of memory", () => {
  const abort = new WebAssembly.RuntimeError("unreachable");
  assert.match(describeCrash(abort, "index out of bounds"), /a bug in it: index out of bounds$/);
  assert.match(describeCrash(abort, null), /out of memory/);

  const overflows = [
    new RangeError("Maximum call stack size exceeded"),
    new WebAssembly.RuntimeError("memory access out of bounds"),
  ];
  for (const overflow of overflows) {
    assert.match(describeCrash(overflow, null), /out of stack/);
  }
});
