// The page's side of a worker: giving it jobs, and replacing it when it is stopped or has failed.

import { MAX_JOB_SECONDS } from "./limits.ts";
import type { Argument, JobName, Reply, Request, Result, Written } from "./protocol.ts";

/** WebAssembly memory never shrinks, so a worker that has grown past this is replaced. */
const MAX_IDLE_BYTES = 96 * 1024 * 1024;

/** The reason that a job fails with after `Engine.stop`. */
export class Stopped extends Error {}

type OnWritten = (written: Written) => void;

let compiled: Promise<WebAssembly.Module> | null = null;

async function download(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch("engine.wasm");
    if (!response.ok) {
      throw new Error(`the server answered ${response.status}`);
    }
    // Compiling from a stream would need the host to know WebAssembly's media type.
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (error) {
    // The next job tries again.
    compiled = null;
    throw new Error(`bcasm could not be loaded: ${messageOf(error)}`);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Does jobs in a worker, in the order in which they are given. */
export class Engine {
  #worker: Worker | null = null;
  #queue: Promise<unknown> = Promise.resolve();
  #abandon: ((reason: Error) => void) | null = null;

  /** Does a job. If it fails, the error's message is fit to show. */
  call<Name extends JobName>(
    job: Name,
    argument: Argument<Name>,
    onWritten?: OnWritten,
  ): Promise<Result<Name>> {
    const result = this.#queue.then(() => this.#perform(job, argument, onWritten));
    this.#queue = result.catch(() => undefined);
    return result;
  }

  /** Ends the job in progress, if there is one. */
  stop(): void {
    this.#abandon?.(new Stopped());
  }

  async #perform<Name extends JobName>(
    job: Name,
    argument: Argument<Name>,
    onWritten?: OnWritten,
  ): Promise<Result<Name>> {
    const abandoned = new Promise<never>((_, reject) => {
      this.#abandon = reject;
    });
    let timer: number | undefined;

    try {
      compiled ??= download();
      const module = await Promise.race([compiled, abandoned]);

      // A run has a step limit and a Stop button instead.
      if (job !== "run") {
        const reason = new Error(`bcasm was stopped after ${MAX_JOB_SECONDS} seconds.`);
        timer = window.setTimeout(() => this.#abandon?.(reason), MAX_JOB_SECONDS * 1000);
      }
      return await Promise.race([this.#send({ module, job, argument }, onWritten), abandoned]);
    } catch (error) {
      this.#discardWorker();
      throw error;
    } finally {
      window.clearTimeout(timer);
      this.#abandon = null;
    }
  }

  #send<Name extends JobName>(
    request: Request<Name>,
    onWritten?: OnWritten,
  ): Promise<Result<Name>> {
    this.#worker ??= new Worker("worker.js");
    const worker = this.#worker;

    return new Promise((resolve, reject) => {
      worker.onerror = () => reject(new Error("bcasm could not be started in a worker."));
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
        switch (reply.kind) {
          case "written":
            onWritten?.(reply);
            break;
          case "crashed":
            reject(new Error(reply.message));
            break;
          case "done":
            if (reply.memoryBytes > MAX_IDLE_BYTES) {
              this.#discardWorker();
            }
            resolve(reply.result as Result<Name>);
            break;
        }
      };
      worker.postMessage(request);
    });
  }

  #discardWorker(): void {
    if (this.#worker !== null) {
      this.#worker.onmessage = null;
      this.#worker.terminate();
      this.#worker = null;
    }
  }
}
