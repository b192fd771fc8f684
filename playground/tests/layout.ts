// The keyboard, narrow screens, and light and dark.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { pageTest } from "./support.ts";

function focusedName(page: Page): Promise<string> {
  return page.evaluate(() => {
    const focused = document.activeElement;
    return focused?.id || focused?.getAttribute("aria-label") || focused?.textContent || "";
  });
}

pageTest("the keyboard reaches every control, runs, and chooses bytes", async (playground) => {
  const { page } = playground;

  // The editor heeds Escape for two seconds, and restores its cursor only just after it gets focus.
  await page.clock.setFixedTime(new Date());

  const toolbar = ["program", "run", "format", "open", "download", "share", "theme"];
  for (const name of [...toolbar, "hello.s", "Source"]) {
    await page.keyboard.press("Tab");
    assert.equal(await focusedName(page), name);
  }

  const before = await playground.source();
  await page.keyboard.press("Control+Enter");
  assert.match(await playground.ending(), /^Exited with status 0/);
  assert.equal(await playground.source(), before);

  for (let line = 1; line < 5; line++) {
    await page.keyboard.press("ArrowDown");
  }
  assert.match((await playground.marked("#dump")).join(), /ldarg r0, 0$/);

  // The cursor of the bytes pane has followed.
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  assert.equal(await focusedName(page), "Bytes");
  await page.keyboard.press("ArrowDown");
  assert.deepEqual(await playground.marked("#editor"), ["mul r0, r0, r0"]);

  for (const name of ["console", "step-limit", "input"]) {
    await page.keyboard.press("Tab");
    assert.equal(await focusedName(page), name);
  }
});

pageTest(
  "on a narrow screen nothing sticks out, and Run shows the output",
  async (playground) => {
    await playground.pick("wickit/animals.s");
    await playground.run();

    const { page } = playground;
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    for (const part of ["#run", "#theme", "#output-pane"]) {
      const box = await page.locator(part).boundingBox();
      assert.ok(box && box.y >= 0 && box.y + box.height <= 640 && box.x + box.width <= 320, part);
    }

    const status = page.locator("#status");
    assert.ok(await status.evaluate((it) => it.scrollWidth <= it.clientWidth));
    assert.equal((await page.locator("#theme").boundingBox())?.width, 34);
  },
  { viewport: { width: 320, height: 640 } },
);

/** Returns the relative luminance of a computed colour, as WCAG defines it. */
function luminance(colour: string): number {
  const channels = (colour.match(/\d+/g) ?? []).map((value) => Number(value) / 255);
  const [red = 0, green = 0, blue = 0] = channels.map((value) =>
    value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** Checks that the text in the panes can be read, and returns the theme that they have. */
async function readableTheme(page: Page): Promise<"light" | "dark"> {
  const pane = page.locator("#source-pane");
  const ground = luminance(await pane.evaluate((it) => getComputedStyle(it).backgroundColor));

  const texts = page.locator(".cm-line, .cm-line span, .cm-gutterElement, .state");
  const colours = await texts.evaluateAll((all) => all.map((it) => getComputedStyle(it).color));
  assert.ok(new Set(colours).size >= 7);
  for (const colour of new Set(colours)) {
    const ratio = (luminance(colour) + 0.05) / (ground + 0.05);
    assert.ok(Math.max(ratio, 1 / ratio) >= 4.5, colour);
  }
  return ground > 0.5 ? "light" : "dark";
}

pageTest("the theme follows the system and the switch, and is readable", async (playground) => {
  const { page } = playground;
  assert.equal(await readableTheme(page), "light");

  await page.emulateMedia({ colorScheme: "dark" });
  assert.equal(await readableTheme(page), "dark");

  await playground.click("Light or dark");
  assert.equal(await readableTheme(page), "light");
});
