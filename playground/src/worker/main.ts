// A worker: it does one job at a time with the engine.

import * as engine from "../../build/engine.js";
import { MAX_DUMP_LINES } from "../limits.ts";
import type { Argument, Build, JobName, Request, Result, SourceFile } from "../protocol.ts";
import { describeCrash } from "./crash.ts";
import { finishOutput, lastPanic, reply } from "./host.ts";

/** Returns JSON for the engine, whose strings cannot hold half of a surrogate pair. */
function toJson(request: unknown): string {
  return JSON.stringify(request, (_key, value: unknown) =>
    typeof value === "string" ? value.toWellFormed() : value,
  );
}

function build(files: SourceFile[]): Build {
  const built = engine.build(toJson(files), MAX_DUMP_LINES);
  const result: Build = JSON.parse(built.json);
  if (result.binary !== null) {
    result.binary.bytes = new Uint8Array(built.bytes);
  }
  built.free();
  return result;
}

const jobs: { [Name in JobName]: (argument: Argument<Name>) => Result<Name> } = {
  build,
  format: ({ files, name }) => JSON.parse(engine.format(toJson(files), name)),
  inspect: ({ name, bytes, debugFile, hasNarrowWords }) =>
    JSON.parse(engine.inspect(name, bytes, debugFile, hasNarrowWords, MAX_DUMP_LINES)),
  run: (request) => {
    try {
      return JSON.parse(engine.run(toJson(request)));
    } finally {
      finishOutput();
    }
  },
};

function perform<Name extends JobName>(request: Request<Name>): Result<Name> {
  return jobs[request.job](request.argument);
}

self.addEventListener("message", (event: MessageEvent<Request>) => {
  try {
    // Only the first call makes an instance.
    const { memory } = engine.initSync({ module: event.data.module });
    const result = perform(event.data);
    reply({ kind: "done", result, memoryBytes: memory.buffer.byteLength });
  } catch (error) {
    reply({ kind: "crashed", message: describeCrash(error, lastPanic()) });
  }
});
