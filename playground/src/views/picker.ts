// The menu of programs: the examples, the user's drafts, and whatever was opened.

import type { Draft } from "../drafts.ts";
import type { Example, Project } from "../project.ts";
import { byId } from "./dom.ts";

const TIME = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });

export class Picker {
  readonly #select = byId("program", HTMLSelectElement);
  readonly #drafts = document.createElement("optgroup");
  readonly #opened = new Option("", "opened");
  readonly #projects = new Map<string, Project>();

  constructor(examples: Example[], onPicked: (project: Project) => void) {
    this.#drafts.label = "Your drafts";

    const groups = new Map<string, HTMLOptGroupElement>();
    for (const { id, format, title, project } of examples) {
      let group = groups.get(format);
      if (group === undefined) {
        group = document.createElement("optgroup");
        group.label = format;
        groups.set(format, group);
      }

      // A closed menu shows no heading, so each entry names its format too.
      group.append(new Option(`${format}: ${title}`, id));
      this.#projects.set(id, project);
    }
    this.#select.append(...groups.values());

    this.#select.addEventListener("change", () => {
      const project = this.#projects.get(this.#select.value);
      if (project !== undefined) {
        this.#opened.remove();
        onPicked(project);
      }
    });
  }

  /** Offers these drafts, and shows the first of them as the choice. */
  showDrafts(drafts: readonly Draft[]): void {
    this.#drafts.replaceChildren();
    for (const [index, { editedAt, project }] of drafts.entries()) {
      const id = `draft${index + 1}`;
      const title = `Draft of ${project.files[0]?.name}, ${TIME.format(editedAt)}`;
      this.#drafts.append(new Option(title, id));
      this.#projects.set(id, project);
    }

    if (drafts.length > 0) {
      this.#opened.remove();
      this.#select.prepend(this.#drafts);
      this.#select.selectedIndex = 0;
    }
  }

  /** Shows that the program came from a file or a link. */
  showOpened(title: string): void {
    this.#opened.text = title;
    this.#select.prepend(this.#opened);
    this.#opened.selected = true;
  }
}
