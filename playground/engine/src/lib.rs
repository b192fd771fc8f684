//! bcasm as WebAssembly: the playground's jobs, done with the library's public API alone.
//!
//! Requests and replies are JSON, in the shapes that `src/protocol.ts` declares.

mod host;
mod reply;
mod request;

use bcasm::{Diagnostics, Input, Options, Program, RunOptions, WordSize};
use serde::Serialize;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use crate::host::Stream;
use crate::reply::{Binary, Build, Dump, Ending, Inspection, SourceText};
use crate::request::{Files, RunRequest};

/// The reply to [`build`]. The binary's bytes are kept out of the JSON, which would swell them.
#[wasm_bindgen(getter_with_clone)]
pub struct Built {
    #[wasm_bindgen(readonly)]
    pub json: String,
    #[wasm_bindgen(readonly)]
    pub bytes: Vec<u8>,
}

#[wasm_bindgen(start)]
fn start() {
    // A panic reaches JavaScript as a bare trap, so its message is handed over first.
    std::panic::set_hook(Box::new(|panic| host::note_panic(&panic.to_string())));
}

/// Assembles and links `files`, and explains the binary in at most `max_rows` rows.
#[wasm_bindgen]
pub fn build(files: &str, max_rows: usize) -> Result<Built, JsError> {
    let files: Files = serde_json::from_str(files)?;
    let inputs = files.inputs();
    let linking = files.readable_in(options());

    // Bytes that do not verify are still worth a look.
    let (diagnostics, program) = match bcasm::link(&inputs, &linking) {
        Ok(program) => (program.warnings().clone(), Some(program)),
        Err(errors) => (errors, bcasm::link(&inputs, &linking.verify(false)).ok()),
    };

    let mut build = Build {
        diagnostics: reply::diagnostics(&diagnostics),
        binary: None,
    };
    let mut bytes = Vec::new();
    if let Some(program) = program {
        let name = files.output_name(program.target());
        let dump = bcasm::Dump::read(&file_of(&program, &name), &options());
        build.binary = Some(Binary::new(name, &program, Dump::new(&dump, max_rows)));
        bytes = program.bytes().to_vec();
    }

    let json = to_json(&build)?;
    Ok(Built { json, bytes })
}

/// Lays out the source `name`, which may include others of `files`.
#[wasm_bindgen]
pub fn format(files: &str, name: &str) -> Result<String, JsError> {
    let files: Files = serde_json::from_str(files)?;
    let input = files
        .input(name)
        .ok_or_else(|| JsError::new("there is no such file"))?;

    let formatted = bcasm::format_source(&input, &files.readable_in(options()));
    let text = formatted.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    to_json(&SourceText::new(text))
}

/// Disassembles a file, damaged or not, and explains it in at most `max_rows` rows.
#[wasm_bindgen]
pub fn inspect(
    name: &str,
    bytes: Vec<u8>,
    debug_file: Option<Vec<u8>>,
    has_narrow_words: bool,
    max_rows: usize,
) -> Result<String, JsError> {
    let mut file = Input::new(name, bytes);
    if let Some(debug_file) = debug_file {
        file = file.with_debug_file(debug_file);
    }
    let mut options = options();
    if has_narrow_words {
        options = options.word_size(WordSize::Bits32);
    }

    to_json(&Inspection {
        dump: Dump::new(&bcasm::Dump::read(&file, &options), max_rows),
        disassembly: SourceText::new(bcasm::disassemble(&file, &options)),
    })
}

/// Builds and runs a program. What it writes goes to the host as it is written.
#[wasm_bindgen]
pub fn run(request: &str) -> Result<String, JsError> {
    let request: RunRequest = serde_json::from_str(request)?;
    let ending = link_and_run(&request).unwrap_or_else(|errors| Ending::Refused {
        diagnostics: reply::diagnostics(&errors),
    });
    to_json(&ending)
}

fn link_and_run(request: &RunRequest) -> Result<Ending, Diagnostics> {
    let build_options = request.files.readable_in(options()).runnable(true);
    let program = bcasm::link(&request.files.inputs(), &build_options)?;

    let mut options = RunOptions::default();
    // Steps are counted only under a limit.
    options.limits.steps = Some(request.max_steps.unwrap_or(u64::MAX));
    options.limits.memory = Some(request.max_memory);
    options.clock = Some(host::time_since_1970);
    // The page stops a run by ending its worker, which would lose any output that was waiting.
    options.unbuffered = true;

    let mut input = request.input.as_bytes();
    let mut output = Stream::output();
    let mut errors = Stream::errors();
    let outcome = program.run(&mut input, &mut output, &mut errors, &options);

    if output.is_full() || errors.is_full() {
        return Ok(Ending::TooMuchOutput);
    }
    Ok(Ending::finished(outcome?))
}

/// Returns a program's binary with its debug file, which has what the binary may not record: its
/// target's profile, and its word size.
fn file_of(program: &Program, name: &str) -> Input {
    let file = Input::new(name, program.bytes());
    match program.debug_file() {
        Ok(debug_file) => file.with_debug_file(debug_file),
        Err(_) => file,
    }
}

fn options() -> Options {
    Options::new().threads(false)
}

fn to_json(reply: &impl Serialize) -> Result<String, JsError> {
    Ok(serde_json::to_string(reply)?)
}
