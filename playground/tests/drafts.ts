// What the user has typed is not lost.

import assert from "node:assert/strict";
import { MAX_DRAFTS } from "../src/limits.ts";
import { Playground, pageTest, waccMain } from "./support.ts";

const DRAFTS = "#program option[value^=draft]";

pageTest("a draft outlasts a look at an example, and a reload", async (playground) => {
  const source = waccMain("const r5, 55");
  await playground.type(source);

  await playground.pick("wickit/hello.s");
  await playground.pick("draft1");
  assert.equal(await playground.source(), source);

  await playground.pick("wickit/hello.s");
  await playground.visit();
  assert.equal(await playground.source(), source);
});

pageTest("editing another program leaves a draft as it is", async (playground) => {
  const source = waccMain("const r5, 55");
  await playground.type(source);

  await playground.pick("wibble/shout.s");
  await playground.page.getByRole("textbox", { name: "Input" }).pressSequentially("abc");
  await playground.drop({ "empty.mw": "" });
  await playground.type(waccMain());

  await playground.visit();
  const names = (await playground.texts(DRAFTS)).map((title) => title.split(",")[0]);
  assert.deepEqual(names, ["Draft of empty.s", "Draft of shout.s", "Draft of hello.s"]);
  await playground.pick("draft3");
  assert.equal(await playground.source(), source);
});

pageTest("two tabs that edit one draft both keep their work", async (playground) => {
  await playground.type(waccMain());
  const other = new Playground(await playground.page.context().newPage(), playground.url);
  await other.visit();

  await other.type(waccMain("const r1, 1"));
  await playground.type(waccMain("const r2, 2"));

  await playground.visit();
  assert.equal(await playground.source(), waccMain("const r2, 2"));
  await playground.pick("draft2");
  assert.equal(await playground.source(), waccMain("const r1, 1"));
});

pageTest("only the latest drafts are kept", async (playground) => {
  const input = playground.page.getByRole("textbox", { name: "Input" });
  for (let number = 0; number <= MAX_DRAFTS; number++) {
    await playground.pick("hello.s");
    await input.fill(String(number));
  }

  await playground.visit();
  assert.equal((await playground.texts(DRAFTS)).length, MAX_DRAFTS);
  await playground.pick(`draft${MAX_DRAFTS}`);
  assert.equal(await input.inputValue(), "1");
});

pageTest("a draft that cannot be stored says so, and stays in the menu", async (playground) => {
  await playground.page.evaluate(() => {
    Storage.prototype.setItem = (): never => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await playground.type(waccMain());
  assert.match(await playground.notice(), /cannot store your draft/);

  await playground.pick("hello.s");
  await playground.pick("draft1");
  assert.equal(await playground.source(), waccMain());
});
