// Driving the page as a user does, and running the command to compare it with.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { openSite, type Site } from "../tools/browser.ts";

export type Files = Record<string, string | Uint8Array>;

export interface Ran {
  bytes: Buffer;
  output: string;
  errors: string;
  status: number | null;
}

/** Runs the command in `folder`. */
export function bcasmIn(folder: string, args: string[], input = ""): Ran {
  const command = process.env.BCASM;
  assert.ok(command, "BCASM must name the command");

  const ran = spawnSync(command, args, { cwd: folder, input, maxBuffer: 64 << 20 });
  assert.ifError(ran.error);
  const { stdout, stderr, status } = ran;
  return { bytes: stdout, output: stdout.toString(), errors: stderr.toString(), status };
}

/** Calls `action` with a new folder that holds `files`. */
export function inFolder<T>(files: Files, action: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "bcasm-playground-"));
  try {
    for (const [name, content] of Object.entries(files)) {
      writeFileSync(join(folder, name), content);
    }
    return action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs the command beside `files`. */
export function bcasm(files: Files, args: string[], input = ""): Ran {
  return inFolder(files, (folder) => bcasmIn(folder, args, input));
}

/** Returns a WACC program whose `main` has these lines, from line 3. */
export function waccMain(...lines: string[]): string {
  return [".target wacc", ".func main", ...lines, "ret r0", ".end", ""].join("\n");
}

export class Playground {
  readonly page: Page;
  readonly url: string;

  constructor(page: Page, url: string) {
    this.page = page;
    this.url = url;
  }

  async visit(url = this.url): Promise<void> {
    await this.page.goto(url);
    await this.settle();
  }

  /** Waits until the panes show the result for the present source. */
  async settle(): Promise<void> {
    await this.page.locator("main[aria-busy=false]").waitFor();
  }

  async click(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
  }

  async pick(id: string): Promise<void> {
    await this.page.getByLabel("Program").selectOption(id);
    await this.settle();
  }

  /** Replaces the text of the file on show. */
  async type(text: string): Promise<void> {
    await this.page.getByRole("textbox", { name: "Source" }).focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
    await this.page.waitForFunction(() => document.querySelector("#program option[value=draft1]"));
    await this.settle();
  }

  /** Drops files on the editor, and does not wait for the result. */
  async startDrop(files: Files): Promise<void> {
    const encoded = Object.entries(files).map(([name, content]) => ({
      name,
      base64: Buffer.from(content).toString("base64"),
    }));
    const dataTransfer = await this.page.evaluateHandle((encoded) => {
      const transfer = new DataTransfer();
      for (const { name, base64 } of encoded) {
        const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
        transfer.items.add(new File([bytes], name));
      }
      return transfer;
    }, encoded);
    await this.page.dispatchEvent("#editor .cm-content", "drop", { dataTransfer });
  }

  /** Drops files, and waits until they are open. The first must not be open already. */
  async drop(files: Files): Promise<void> {
    await this.startDrop(files);
    await this.page.waitForFunction(
      (name) => document.querySelector("#program option:checked")?.textContent === name,
      Object.keys(files)[0],
    );
    await this.settle();
  }

  /** Runs the program to its end, and returns the status line. */
  async run(): Promise<string> {
    await this.click("Run");
    return this.ending();
  }

  async ending(): Promise<string> {
    await this.page.locator("#status:not([data-tone=busy]):not(:empty)").waitFor();
    return this.text("#status");
  }

  async download(): Promise<{ name: string; bytes: Buffer }> {
    const started = this.page.waitForEvent("download");
    await this.click("Download");
    const download = await started;
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  async text(selector: string): Promise<string> {
    return (await this.page.locator(selector).textContent()) ?? "";
  }

  texts(selector: string): Promise<string[]> {
    return this.page.locator(selector).allTextContents();
  }

  /** Returns the lines of a pane. An editor draws only those that are nearly in sight. */
  lines(pane: "#editor" | "#dump"): Promise<string[]> {
    return this.texts(`${pane} .cm-line`);
  }

  async source(): Promise<string> {
    return (await this.lines("#editor")).join("\n");
  }

  line(pane: "#editor" | "#dump", text: string): Locator {
    return this.page.locator(`${pane} .cm-line`, { hasText: text }).first();
  }

  /** Returns the marked lines of a pane, with runs of spaces made single. */
  async marked(pane: "#editor" | "#dump"): Promise<string[]> {
    await this.page.locator(`${pane} .marked`).first().waitFor();
    const lines = await this.texts(`${pane} .marked`);
    return lines.map((line) => line.trim().replace(/ +/g, " "));
  }

  async notice(): Promise<string> {
    return this.text("#notice:not(:empty)");
  }
}

/** A window in which the editors draw the whole of any small file. */
export const TALL: BrowserContextOptions = { viewport: { width: 1280, height: 5000 } };

/**
 * Runs in the page, and keeps any timer of a second or more from firing. Otherwise a notice could
 * go before a slow machine has read it, or a job be given up before it ends.
 */
function suspendLongTimers(): void {
  const setTimer = window.setTimeout.bind(window);
  Object.assign(window, {
    setTimeout: (action: TimerHandler, milliseconds = 0, ...rest: unknown[]): number =>
      milliseconds < 1000 ? setTimer(action, milliseconds, ...rest) : 0,
  });
}

let site: Promise<Site> | null = null;
after(async () => (await site)?.close());

/**
 * Defines a test that starts on a newly loaded page. It also fails if the page has an uncaught
 * error, opens a dialog, or tries to reach another host.
 */
export function pageTest(
  name: string,
  body: (playground: Playground) => Promise<void>,
  options: BrowserContextOptions = {},
): void {
  test(name, async () => {
    site ??= openSite();
    const { browser, url } = await site;
    const context = await browser.newContext(options);
    context.setDefaultTimeout(60_000);
    await context.addInitScript(suspendLongTimers);

    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(String(error.error().stack)));
    context.on("dialog", (dialog) => {
      faults.push(`a dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });
    context.on("request", (request) => {
      if (!request.url().startsWith(url) && /^(http|ws)/.test(request.url())) {
        faults.push(`a request for ${request.url()}`);
      }
    });
    context.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) {
        faults.push(message.text());
      }
    });

    try {
      const playground = new Playground(await context.newPage(), url);
      await playground.visit();
      await body(playground);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}
