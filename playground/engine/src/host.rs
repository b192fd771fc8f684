//! What the engine needs from the worker that it runs in.

use std::io::{self, Write};
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

// The path is from `build/`, where the glue is written.
#[wasm_bindgen(raw_module = "../src/worker/host.ts")]
extern "C" {
    #[wasm_bindgen(js_name = writeOutput)]
    fn write_output(bytes: &[u8]) -> bool;

    #[wasm_bindgen(js_name = writeErrors)]
    fn write_errors(bytes: &[u8]) -> bool;

    #[wasm_bindgen(js_name = notePanic)]
    pub(crate) fn note_panic(message: &str);
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = Date, js_name = now)]
    fn milliseconds_since_1970() -> f64;
}

pub(crate) fn time_since_1970() -> Duration {
    Duration::from_millis(milliseconds_since_1970() as u64)
}

/// A program's standard output or standard error. It fails once the page will take no more.
pub(crate) struct Stream {
    /// Hands bytes to the page, and returns whether it took them all.
    send: fn(&[u8]) -> bool,
    is_full: bool,
}

impl Stream {
    pub(crate) fn output() -> Self {
        Stream {
            send: write_output,
            is_full: false,
        }
    }

    pub(crate) fn errors() -> Self {
        Stream {
            send: write_errors,
            is_full: false,
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.is_full
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.send)(bytes) {
            return Ok(bytes.len());
        }
        self.is_full = true;
        Err(io::ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
