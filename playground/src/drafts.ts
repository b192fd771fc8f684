// The programs that the user has edited, which the browser keeps between visits.

import { MAX_DRAFTS } from "./limits.ts";
import { type Project, parseProject } from "./project.ts";

/**
 * The time of a draft's last edit follows. Each edit thus moves its draft to a new key, and two
 * tabs that edit the same draft cannot overwrite each other's work.
 */
const KEY_PREFIX = "bcasm-playground-draft-";

export interface Draft {
  /** In milliseconds since 1970. */
  editedAt: number;
  project: Project;
}

/** Returns the times of the stored drafts, latest first. */
function storedTimes(): number[] {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
  return keys.map((key) => Number(key.slice(KEY_PREFIX.length))).sort((a, b) => b - a);
}

function read(editedAt: number): Draft | null {
  try {
    return { editedAt, project: parseProject(localStorage.getItem(KEY_PREFIX + editedAt) ?? "") };
  } catch {
    return null;
  }
}

function readAll(): Draft[] {
  try {
    return storedTimes().flatMap((time) => read(time) ?? []);
  } catch {
    // The user has turned storage off.
    return [];
  }
}

export class Drafts {
  #all = readAll();
  /** The draft that is on show, and that the next edit replaces. */
  #current: Draft | null = null;

  /** The latest is first. */
  get all(): readonly Draft[] {
    return this.#all;
  }

  /** Notes what is on show. Unless that is a draft, its first edit starts a new one. */
  turnTo(project: Project | null): void {
    this.#current = this.#all.find((draft) => draft.project === project) ?? null;
  }

  /** Keeps an edit of what is on show, and returns whether it will outlast the page. */
  save(project: Project): boolean {
    const replaced = this.#current;
    const others = this.#all.filter((draft) => draft !== replaced);

    // The clock may stand still or go back, and a key must not be used twice.
    const latest = this.#all[0]?.editedAt ?? 0;
    const draft = { editedAt: Math.max(Date.now(), latest + 1), project };
    this.#current = draft;
    this.#all = [draft, ...others].slice(0, MAX_DRAFTS);

    try {
      localStorage.setItem(KEY_PREFIX + draft.editedAt, JSON.stringify(project));
    } catch {
      // Storage is full or turned off.
      return false;
    }

    if (replaced !== null) {
      localStorage.removeItem(KEY_PREFIX + replaced.editedAt);
    }
    for (const time of storedTimes().slice(MAX_DRAFTS)) {
      localStorage.removeItem(KEY_PREFIX + time);
    }
    return true;
  }
}
