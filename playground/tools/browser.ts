// Serving `dist/` and starting Chromium, for the tests and the screenshot.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { context } from "esbuild";
import { type Browser, chromium } from "playwright-core";

export interface Site {
  url: string;
  browser: Browser;
  close(): Promise<void>;
}

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));

  const path = process.env.CHROMIUM ?? candidates.find((candidate) => existsSync(candidate));
  if (path === undefined) {
    throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM to its path.");
  }
  return path;
}

export async function openSite(): Promise<Site> {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });

  // The page is served from a subfolder, as on most static hosts.
  const server = await context({});
  const { port } = await server.serve({ servedir: ".", host: "127.0.0.1", port: 0 });

  const close = async (): Promise<void> => {
    await browser.close();
    await server.dispose();
  };
  return { url: `http://127.0.0.1:${port}/dist/`, browser, close };
}
