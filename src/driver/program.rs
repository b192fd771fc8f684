//! A linked module with what is known about it.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::entry::EntryPoint;
use super::offsets::{self, ByteOffsets};
use crate::binary::Notes;
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{
    Code, DiagnosticSink, Diagnostics, Locate, Located, Place, RawDiagnostic, Result,
};
use crate::formats::{Completeness, Target, Verifier};
use crate::link::{AnyModule, DebugFile, Provenance};
use crate::settings::{FormatOption, Settings};
use crate::source::{Ident, SourceMap, Span};
use crate::threads::Threads;

/// A finished program or library, from [`link`](crate::link()).
pub struct Program {
    /// The input's name, if there was only one.
    pub(crate) name: Option<String>,
    pub(crate) settings: Settings,
    pub(super) entry: EntryPoint,
    /// The formats' own options with which it is to be run.
    pub(super) switches: Vec<FormatOption>,
    /// The choice of its build, which holds for all that is done with it later.
    pub(super) threads: Threads,
    pub(crate) module: AnyModule,
    pub(crate) debug: DebugInfo,
    pub(crate) sources: SourceMap,
    pub(super) provenance: Provenance,
    pub(crate) bytes: Arc<Vec<u8>>,
    pub(crate) warnings: Diagnostics,
    /// The text of the link map, if one was asked for.
    pub(super) map: Option<String>,
    /// Every file that its sources included.
    pub(crate) included: Vec<PathBuf>,
    /// How complete the verifier has found it; `None` if the verifier has not run.
    pub(super) verified_as: Option<Completeness>,
    /// Finding these may take a pass over all the code, so the first trap does it for the later ones.
    pub(super) function_names: OnceLock<HashMap<FunctionId, String>>,
}

impl Program {
    /// The file, in the target's format.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The target it is for.
    pub fn target(&self) -> Target {
        Target::of(&self.settings)
    }

    /// The warnings of its build.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The link map, as `--map` writes it, if [`Options::map`](crate::Options::map) asked for one.
    pub fn map(&self) -> Option<&str> {
        self.map.as_deref()
    }

    /// Every file that its sources included.
    pub fn included_files(&self) -> &[PathBuf] {
        &self.included
    }

    /// Makes the file of `-g`, which holds its names and source lines. See
    /// [`Input::with_debug_file`](crate::Input::with_debug_file).
    pub fn debug_file(&self) -> Result<Vec<u8>, Diagnostics> {
        let written = DebugFile::write(&self.bytes, &self.settings, &self.debug, &self.sources);
        Ok(written?)
    }

    /// Returns the name of the input that `span` came from.
    pub(crate) fn input_at(&self, span: Span) -> Option<&str> {
        self.provenance.input_at(span)
    }

    /// Returns the name of the function that the program starts at.
    pub(crate) fn entry_name(&self) -> &str {
        self.entry.symbol(self.settings.format()).name
    }

    /// Runs the format's verifier on the module.
    pub(super) fn verify(&self, completeness: Completeness, sink: &mut DiagnosticSink) {
        let _threads = self.threads.enter();
        let mut verifier = Verifier {
            settings: self.settings,
            completeness,
            entry: self.entry.requested(),
            debug: &self.debug,
            sink,
        };
        self.target().backend().verify(&*self.module, &mut verifier);
    }

    /// Fails if placeholders stand for imports that the format cannot hold.
    pub(super) fn check_no_placeholders(&self) -> Result<()> {
        let (place, name) = if let Some((&code, name)) = self.debug.open_code.iter().next() {
            (Place::Code(code), name)
        } else if let Some((&item, name)) = self.debug.open_items.iter().next() {
            (Place::Item(item), name)
        } else {
            return Ok(());
        };

        let message = format!(
            "{} is undefined, and a {} file cannot leave an import open",
            Ident::ticked(name),
            self.target()
        );
        Err(RawDiagnostic::new(Code::Undefined, message)
            .at(place)
            .help("add the file that defines it, or make an object with `-c`"))
    }

    /// Looks up the places of diagnostics about this program, in its sources or else in its bytes.
    pub(super) fn resolve(&self, sink: DiagnosticSink) -> Diagnostics {
        let _threads = self.threads.enter();
        let locator = ProgramLocator {
            program: self,
            offsets: ByteOffsets::new(self.bytes.clone(), self.settings),
        };
        let name = self.name.as_deref();
        resolve_diagnostics(sink, name, &self.sources, &self.provenance, &locator)
    }

    /// Decodes the program's bytes again, to fill `notes` with where everything lies in them.
    pub(crate) fn decode_into(&self, notes: &Notes) {
        let _threads = self.threads.enter();
        offsets::decode_into(notes, self.bytes(), &self.settings);
    }

    /// Returns every function with a name that is safe to print, and its code.
    pub(crate) fn functions(&self) -> Vec<(FunctionId, String, &[u8])> {
        let _threads = self.threads.enter();
        let backend = self.target().backend();
        let mut functions = Vec::new();
        for (id, name_in_file, code) in backend.functions(&*self.module, &self.settings) {
            let name = name_in_file.unwrap_or_else(|| self.name_outside_file(id));
            functions.push((id, name, code));
        }
        functions
    }

    /// Names a function that the file does not: from debug information, or else as `dis` would.
    fn name_outside_file(&self, id: FunctionId) -> String {
        match self.debug.name(ItemKind::Function.item(id.index())) {
            Some(name) => name.to_string(),
            None => self.target().backend().unnamed_function(&*self.module, id),
        }
    }

    /// Returns the names that [`Program::functions`] gives, by function.
    pub(super) fn function_names(&self) -> &HashMap<FunctionId, String> {
        self.function_names.get_or_init(|| {
            let functions = self.functions().into_iter();
            functions.map(|(id, name, _)| (id, name)).collect()
        })
    }

    /// Returns a function that gives any instruction as source text.
    pub(crate) fn describer(&self) -> Box<dyn Fn(CodePlace) -> String + '_> {
        let _threads = self.threads.enter();
        let backend = self.target().backend();
        backend.describer(&*self.module, &self.settings, &self.debug)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("target", &self.target())
            .field("size", &self.bytes.len())
            .finish_non_exhaustive()
    }
}

/// Turns what a build has collected into diagnostics for the user. If the build had only one
/// input, `lone_input` is its name, and whatever names no file is about that input.
pub(super) fn resolve_diagnostics(
    sink: DiagnosticSink,
    lone_input: Option<&str>,
    sources: &SourceMap,
    provenance: &Provenance,
    locator: &dyn Locate,
) -> Diagnostics {
    let mut explained = sink.fork();
    explained.absorb(sink, |error| Some(provenance.explain(error, locator)));
    Diagnostics::resolve(explained.in_file(lone_input), sources, locator)
}

/// Finds a program's instructions and table entries in its sources or its bytes.
struct ProgramLocator<'a> {
    program: &'a Program,
    offsets: ByteOffsets,
}

impl Locate for ProgramLocator<'_> {
    fn locate(&self, place: Place) -> Located {
        let Program { debug, sources, .. } = self.program;
        let (span, words) = match place {
            Place::Code(code) => {
                let function = debug.describe(ItemKind::Function.item(code.function.index()));
                let words = format!("{function}, position {}", code.position);
                (debug.span_at(code), words)
            }
            Place::Item(item) => (debug.span(item), debug.describe(item)),
            Place::Source(_) | Place::Byte(_) => return Located::default(),
        };

        // A source line says more than an offset, and needs no second decoding.
        let has_source_line = span.is_some_and(|span| sources.locate(span).is_some());
        if has_source_line {
            return Located {
                span,
                ..Located::default()
            };
        }

        Located {
            span: None,
            offset: self.offsets.of(place),
            words: Some(words),
        }
    }
}
