// The page: its toolbar, and where programs come from and go to.

import { Drafts } from "./drafts.ts";
import { messageOf } from "./engine.ts";
import { acceptDrops, readFiles, save } from "./files.ts";
import type { Example, Project } from "./project.ts";
import { fromFragment, holdsProject, toFragment } from "./share.ts";
import { byId } from "./views/dom.ts";
import { dismissNotice, notify } from "./views/notice.ts";
import { Picker } from "./views/picker.ts";
import { Workbench } from "./workbench.ts";

/** `tools/bundle.ts` fills this in from `examples/`. */
declare const EXAMPLES: [Example, ...Example[]];

const examples = EXAMPLES;
const drafts = new Drafts();
const workbench = new Workbench(keepEdit);

const picker = new Picker(examples, (project) => {
  show(project);
  forgetLink();
});

/** Whether the last edit was stored. The user hears of a failure once, and not at every key. */
let wasEditStored = true;

function keepEdit(): void {
  const isStored = drafts.save(workbench.project);
  if (wasEditStored && !isStored) {
    notify("error", "This browser cannot store your draft, so it will go when the page closes.");
  }
  wasEditStored = isStored;

  picker.showDrafts(drafts.all);
  forgetLink();
}

function show(project: Project): void {
  dismissNotice();
  drafts.turnTo(project);
  workbench.load(project);
}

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
  if (opened.kind === "sources") {
    show({ files: opened.files, input: "" });
    picker.showOpened(chosen[0].name);
  } else {
    const isShown = await workbench.loadBinary(opened.file);
    if (!isShown) {
      return;
    }
    dismissNotice();
    drafts.turnTo(null);
    picker.showOpened(opened.file.name);
  }
  forgetLink();
}

async function openLink(): Promise<void> {
  if (holdsProject(location.hash)) {
    show(await fromFragment(location.hash));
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

      // A key that is held down would start and stop the program by turns.
      if (!event.repeat) {
        attempt(workbench.toggleRun());
      }
    }
  };
  window.addEventListener("keydown", runOnKey, { capture: true });
}

function start(): void {
  connectControls();

  picker.showDrafts(drafts.all);
  show(drafts.all[0]?.project ?? examples[0].project);

  const followLink = (): void => attempt(openLink(), "This link cannot be opened: ");
  window.addEventListener("hashchange", followLink);
  followLink();
}

start();
