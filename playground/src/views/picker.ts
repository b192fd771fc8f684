// The menu of programs: the examples, the user's draft, and whatever was opened.

import type { Example, Project } from "../project.ts";
import { byId } from "./dom.ts";

export class Picker {
  readonly #select = byId("program", HTMLSelectElement);
  readonly #draft = new Option("Your draft", "draft");
  readonly #opened = new Option("", "opened");
  readonly #projects = new Map<string, Project>();

  constructor(examples: Example[], onPicked: (project: Project) => void) {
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

  /** Offers `project` as the draft, and shows that as the choice. */
  showDraft(project: Project): void {
    this.#projects.set(this.#draft.value, project);
    this.#opened.remove();
    this.#show(this.#draft);
  }

  /** Shows that the program came from a file or a link. */
  showOpened(title: string): void {
    this.#opened.text = title;
    this.#show(this.#opened);
  }

  #show(option: HTMLOptionElement): void {
    if (!option.isConnected) {
      this.#select.prepend(option);
    }
    option.selected = true;
  }
}
