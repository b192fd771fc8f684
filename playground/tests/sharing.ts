// Links that hold a program.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { MAX_FILES, MAX_LINK_LENGTH, MAX_OPEN_BYTES } from "../src/limits.ts";
import { pageTest, waccMain } from "./support.ts";

function fragment(json: string): string {
  return `#program=${deflateSync(json).toString("base64url")}`;
}

pageTest(
  "a link holds every file and the input",
  async (playground) => {
    const { page } = playground;
    await playground.pick("wibble/shout.s");
    await page.getByRole("textbox", { name: "Input" }).fill("café 😀\n");
    await playground.click("Share");
    assert.match(await playground.notice(), /copied/);
    const link = await page.evaluate(() => navigator.clipboard.readText());
    assert.equal(link, page.url());

    await page.evaluate(() => localStorage.clear());
    await page.goto("about:blank");
    await page.goto(link);
    await page.getByRole("button", { name: "shout.s" }).waitFor();
    assert.deepEqual(await playground.texts(".tab"), ["shout.s", "macros.inc"]);
    assert.equal(await playground.text("#status"), "", "a link must not run by itself");
    await playground.run();
    assert.match(await playground.text("#output"), /^CAFé 😀\n/);

    // The link does not hold what is typed next.
    await playground.type(waccMain());
    assert.equal(page.url(), playground.url);
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

pageTest("a link in the documented form opens, and spares the draft", async (playground) => {
  const draft = waccMain("const r1, 1");
  await playground.type(draft);

  const text = waccMain("const r2, 2");
  const project = { files: [{ name: "linked.s", text }], input: "" };
  await playground.page.goto(playground.url + fragment(JSON.stringify(project)));
  await playground.page.getByRole("button", { name: "linked.s" }).waitFor();
  assert.equal(await playground.source(), text);

  await playground.pick("draft1");
  assert.equal(await playground.source(), draft);
});

pageTest("a bad link gets a message, and the page still works", async (playground) => {
  const file = { name: "a.s", text: "" };
  const many = Array.from({ length: MAX_FILES + 1 }, (_, n) => ({ name: `${n}.s`, text: "" }));
  const reasons = {
    "holds no program": fragment("not JSON"),
    "more than 100 files": fragment(JSON.stringify({ files: many, input: "" })),
    "damaged or cut short": fragment(JSON.stringify({ files: [file], input: "" })).slice(0, -9),
    "holds no source": fragment('{"files":[{"name":1}],"input":""}'),
    "the same name": fragment(JSON.stringify({ files: [file, file], input: "" })),
    "more than 4 MiB": fragment(" ".repeat(MAX_OPEN_BYTES + 1)),
  };
  for (const [words, link] of Object.entries(reasons)) {
    await playground.page.goto(playground.url + link);
    await playground.page.locator("#notice", { hasText: words }).waitFor();
  }
  assert.match(await playground.run(), /^Exited with status 0/);
});

pageTest("half of a surrogate pair in a link is a replacement character", async (playground) => {
  const text = waccMain('ldstr r1, "\ud800"', "print_string r1");
  const project = { files: [{ name: "half.s", text }], input: "\ud800" };
  await playground.page.goto(playground.url + fragment(JSON.stringify(project)));
  await playground.page.getByRole("button", { name: "half.s" }).waitFor();

  await playground.run();
  assert.equal(await playground.text("#output"), "\ufffd");
});

pageTest("Share makes no link that is too long to open", async (playground) => {
  const noise = createHash("shake128", { outputLength: MAX_LINK_LENGTH }).digest("base64");
  await playground.drop({ "a.s": waccMain(), "noise.inc": noise });
  await playground.click("Share");

  assert.match(await playground.notice(), /too long/);
  assert.equal(playground.page.url(), playground.url);
});
