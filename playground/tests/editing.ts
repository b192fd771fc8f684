// The editor: highlighting, errors, formatting and the draft.

import assert from "node:assert/strict";
import { bcasm, pageTest, waccMain } from "./support.ts";

pageTest("tokens are highlighted by their place in the line", async (playground) => {
  await playground.type('.func f args=1\nret: jmp ret ; "why"\nldstr r0, "a;b"\n');

  const expected = {
    directive: [".func"],
    attribute: ["args"],
    number: ["1"],
    label: ["ret:"],
    mnemonic: ["jmp", "ldstr"],
    comment: ['; "why"'],
    register: ["r0"],
    string: ['"a;b"'],
  };
  for (const [kind, tokens] of Object.entries(expected)) {
    assert.deepEqual(await playground.texts(`.token-${kind}`), tokens);
  }
});

pageTest("errors are the command's, and come and go with typing", async (playground) => {
  const source = waccMain("const r0, '😀' + nothing", "jmp nowhere");
  await playground.type(source);

  const ran = bcasm({ "hello.s": source }, ["hello.s", "--message-format", "short"]);
  const shown = await playground.texts("#problems .heading");
  const asShort = shown.map((line) => `${line.replace(/ error\[.*?\]/, ": error:")}\n`);
  assert.equal(asShort.join(""), ran.errors);
  assert.equal(await playground.text("#problems-summary"), "2 errors");
  assert.deepEqual(await playground.texts(".cm-lintRange-error"), ["nothing", "nowhere"]);

  await playground.click("hello.s:4:5");
  await playground.page.keyboard.press("Home");
  await playground.page.keyboard.type("nowhere: ");
  await playground.settle();
  assert.equal(await playground.text("#problems-summary"), "1 error");
  assert.deepEqual(await playground.texts(".cm-lintRange-error"), ["nothing"]);
});

pageTest("an error in an included file leads to its tab", async (playground) => {
  await playground.drop({
    "a.s": `.include "b.inc"\n${waccMain("clear")}`,
    "b.inc": ".macro clear\nconst r0, missing\n.endm\n",
  });
  await playground.click("b.inc:2:11");

  assert.equal(await playground.text(".tab[aria-current=true]"), "b.inc");
  assert.deepEqual(await playground.texts(".cm-lintRange-error"), ["missing"]);
});

pageTest("Format does what `bcasm fmt` does, and can be undone", async (playground) => {
  // The editor joins edits that come close together. With the clock stopped, all of them do.
  await playground.page.clock.setFixedTime(new Date());

  const source = waccMain("const   r0,1+2;three");
  await playground.type(source);
  await playground.click("Format");
  await playground.line("#editor", "const r0, 1 + 2").waitFor();
  assert.equal(await playground.source(), bcasm({}, ["fmt", "-"], source).output);

  await playground.page.getByRole("textbox", { name: "Source" }).press("ControlOrMeta+z");
  assert.equal(await playground.source(), source);
});

pageTest(
  "underlines allow for a byte-order mark, CR LF and wide characters",
  async (playground) => {
    await playground.type("\ufeff.target nope\n");
    assert.deepEqual(await playground.texts(".cm-lintRange-error"), ["nope"]);

    const source = waccMain("; é\u2028😀", "\tconst r0, '😀' + nöpe").replaceAll("\n", "\r\n");
    await playground.drop({ "crlf.s": source });
    assert.deepEqual(await playground.texts(".cm-lintRange-error"), ["nöpe"]);
  },
);

pageTest("users' text stays text", async (playground) => {
  const markup = "<img src=x onerror=alert(1)>";
  const name = `\`${markup}\``;
  const lines = [`ldstr r0, "${markup}"`, "println_string r0", `call r0, ${name}`];
  const callee = `.func ${name}\ndiv r0, r0, r1\nret r0\n.end\n`;

  await playground.drop({ [`${markup}.s`]: waccMain(...lines) + callee });
  await playground.run();
  await playground.line("#editor", "div r0").click();
  await playground.marked("#dump");
  for (const part of ["#tabs", "#dump", "#bytes-summary", "#detail", "#output", "#ending"]) {
    assert.ok((await playground.text(part)).includes(markup), part);
  }

  await playground.type(waccMain(...lines));
  assert.ok((await playground.text("#problems")).includes(`function ${name}`));
  assert.equal(await playground.page.locator("img[src=x]").count(), 0);
});
