// Choosing a line marks its bytes, and the other way round.

import assert from "node:assert/strict";
import { bcasm, pageTest, TALL, waccMain } from "./support.ts";

pageTest("a line marks its bytes, and bytes mark their line", async (playground) => {
  await playground.line("#editor", "mul r0").click();
  assert.deepEqual(await playground.marked("#dump"), [
    "06 00 00 00 00 00 00 position 5: mul r0, r0, r0",
  ]);
  assert.equal(await playground.text("#detail"), "square+5 · mul r0, r0, r0 · 7 bytes at 0x53");

  await playground.page.keyboard.press("Shift+ArrowDown");
  await playground.page.getByText("2 instructions · 10 bytes").waitFor();

  await playground.line("#dump", "ldarg").click();
  assert.deepEqual(await playground.marked("#editor"), ["ldarg r0, 0"]);
  assert.deepEqual(await playground.texts("#dump .marked"), []);
});

pageTest("a macro's use marks all that it makes, and its body each use", async (playground) => {
  const macro = ".macro show n\nconst r1, n\nprintln_int r1\n.endm\n";
  await playground.type(macro + waccMain("show 1", "show 2"));

  await playground.line("#editor", "show 2").click();
  assert.deepEqual(await playground.marked("#dump"), [
    "03 01 00 02 00 00 00 position 10: const r1, 2",
    "26 01 00 position 17: println_int r1",
  ]);

  await playground.line("#dump", "const r1, 1").click();
  assert.deepEqual(await playground.marked("#editor"), ["const r1, n", "show 1"]);

  await playground.line("#editor", "println_int r1").click();
  assert.deepEqual(await playground.marked("#dump"), [
    "26 01 00 position 7: println_int r1",
    "26 01 00 position 17: println_int r1",
  ]);
});

pageTest(
  "in every format, a line's marked bytes are those in the command's listing",
  async (playground) => {
    const programs = {
      "wibble.s": ".target wibble\n.func main\nld 77\nretn 1\n.end\n",
      "aplang.s": ".target aplang\n.method main() -> i32\nconst 77\nreturn\n.end\n",
      "esharp.s": ".target esharp\n.func main() -> i32\nldc 77\nvret i32\n.end\n",
      "wickit.s": ".target wickit\n.func main() -> Int\niconst 77\nvreturn\n.end\n",
    };
    for (const [name, source] of Object.entries(programs)) {
      const listing = bcasm({ [name]: source }, [name, "--listing", "-"]);
      const entry = listing.output.match(/^(\w{8}) +\d+ +((?:\w\w )+).*:3 /m);
      assert.ok(entry?.[1] && entry[2], listing.output + listing.errors);

      await playground.drop({ [name]: source });
      await playground.line("#editor", "77").click();
      const [marked] = await playground.marked("#dump");
      assert.ok(marked?.startsWith(`${entry[2]}position`), `${name}: ${marked}`);
      const offset = Number.parseInt(entry[1], 16).toString(16);
      assert.ok((await playground.text("#detail")).endsWith(` at 0x${offset}`), name);

      await playground.page.locator("#dump .marked").click();
      assert.deepEqual(await playground.marked("#editor"), [source.split("\n")[2]]);
    }
  },
  TALL,
);

pageTest("a large program's marks are brought into sight", async (playground) => {
  await playground.type(waccMain(".rept 30000", "mov r0, r0", ".endr", "const r9, 99"));
  await playground.line("#editor", "const r9").click();

  assert.deepEqual(await playground.marked("#dump"), [
    "03 09 00 63 00 00 00 position 150000: const r9, 99",
  ]);
});

pageTest("a dump that is too long says so", async (playground) => {
  await playground.type(waccMain(".rept 60000", "mov r0, r0", ".endr"));
  await playground.page.getByRole("textbox", { name: "Bytes" }).press("ControlOrMeta+End");

  await playground.line("#dump", "The page shows no more").waitFor();
  assert.ok((await playground.download()).bytes.length > 300_000);
});
