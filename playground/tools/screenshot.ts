// Takes the picture that the README shows.

import { openSite } from "./browser.ts";

const site = await openSite();
try {
  const page = await site.browser.newPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(site.url);
  await page.locator("main[aria-busy=false]").waitFor();

  await page.getByRole("button", { name: "Run" }).click();
  await page.getByText("Exited").waitFor();
  await page.locator("#editor .cm-line", { hasText: "call r0, square" }).click();
  await page.locator("#dump .marked").first().waitFor();
  await page.screenshot({ path: "../docs/playground.png" });
} finally {
  await site.close();
}
