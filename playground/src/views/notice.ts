// Short messages at the foot of the window.

import { byId } from "./dom.ts";

const SECONDS_ON_SHOW = { success: 4, error: 12 };

let timer: number | undefined;

export function dismissNotice(): void {
  byId("notice", HTMLElement).replaceChildren();
}

export function notify(tone: "success" | "error", text: string): void {
  const notice = byId("notice", HTMLElement);
  notice.textContent = text;
  notice.dataset.tone = tone;

  window.clearTimeout(timer);
  timer = window.setTimeout(dismissNotice, SECONDS_ON_SHOW[tone] * 1000);
}
