// The page: its toolbar, and where programs come from and go to.

import { messageOf } from "./engine.ts";
import { acceptDrops, readFiles, save } from "./files.ts";
import { type Example, loadDraft, saveDraft } from "./project.ts";
import { fromFragment, holdsProject, toFragment } from "./share.ts";
import { byId } from "./views/dom.ts";
import { notify } from "./views/notice.ts";
import { Picker } from "./views/picker.ts";
import { Workbench } from "./workbench.ts";

/** `tools/bundle.ts` fills this in from `examples/`. */
declare const EXAMPLES: [Example, ...Example[]];

const examples = EXAMPLES;

const workbench: Workbench = new Workbench(() => {
  const { project } = workbench;
  saveDraft(project);
  picker.showDraft(project);
  forgetLink();
});

const picker = new Picker(examples, (project) => {
  workbench.load(project);
  forgetLink();
});

/** Takes a link out of the address bar, once it is not what the page shows. */
function forgetLink(): void {
  if (location.hash !== "") {
    history.replaceState(null, "", location.pathname + location.search);
  }
}

/** Shows the reason if `action` fails, after the words in `context`. */
function attempt(action: Promise<void>, context = ""): void {
  action.catch((error: unknown) => notify("error", context + messageOf(error)));
}

async function openFiles(chosen: File[]): Promise<void> {
  if (chosen[0] === undefined) {
    return;
  }

  const opened = await readFiles(chosen);
  if (opened.kind === "binary") {
    await workbench.loadBinary(opened.file);
  } else {
    workbench.load({ files: opened.files, input: "" });
  }
  picker.showOpened(opened.kind === "binary" ? opened.file.name : chosen[0].name);
  forgetLink();
}

async function openLink(): Promise<void> {
  if (holdsProject(location.hash)) {
    workbench.load(await fromFragment(location.hash));
    picker.showOpened("Shared program");
  }
}

async function share(): Promise<void> {
  history.replaceState(null, "", await toFragment(workbench.project));
  try {
    await navigator.clipboard.writeText(location.href);
    notify("success", "The link is copied. It holds the source and the input.");
  } catch {
    notify("success", "The link is in the address bar. It holds the source and the input.");
  }
}

async function download(): Promise<void> {
  const binary = await workbench.binary();
  if (binary === null) {
    throw new Error("There is no binary, since the source does not assemble.");
  }
  save(binary);
  if (workbench.hasErrors) {
    notify("error", "The binary is saved, but it has the errors that are listed.");
  }
}

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const systemTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme ?? systemTheme) === "dark" ? "light" : "dark";
}

function connectControls(): void {
  const onClick = (id: string, action: () => void): void =>
    byId(id, HTMLButtonElement).addEventListener("click", action);
  const chooser = byId("chooser", HTMLInputElement);

  onClick("run", () => attempt(workbench.toggleRun()));
  onClick("format", () => attempt(workbench.format()));
  onClick("open", () => chooser.click());
  onClick("download", () => attempt(download()));
  onClick("share", () => attempt(share(), "This program cannot be shared: "));
  onClick("theme", switchTheme);

  acceptDrops((files) => attempt(openFiles(files)));
  chooser.addEventListener("change", () => {
    attempt(openFiles(Array.from(chooser.files ?? [])));
    // Otherwise choosing the same file again would be no change.
    chooser.value = "";
  });

  // This comes before the editor's own use of the key.
  const runOnKey = (event: KeyboardEvent): void => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      event.stopPropagation();
      attempt(workbench.toggleRun());
    }
  };
  window.addEventListener("keydown", runOnKey, { capture: true });
}

function start(): void {
  connectControls();

  const draft = loadDraft();
  if (draft !== null) {
    picker.showDraft(draft);
  }
  workbench.load(draft ?? examples[0].project);

  const followLink = (): void => attempt(openLink(), "This link cannot be opened: ");
  window.addEventListener("hashchange", followLink);
  followLink();
}

start();
