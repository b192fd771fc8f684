//! The state that reading one source builds up, whatever its target, and evaluating operands in it.

use std::sync::Arc;

use super::includes::IncludedFile;
use super::postfix::{self, Postfix};
use super::tree::Shape;
use super::{Constants, Expr, Includes, Name, Value};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::source::{SourceMap, Span};

/// Strings and binary includes may add up to this much, each use counted.
const MAX_DATA_BYTES: usize = 1 << 30;

/// The front end's state during one pass over a source.
pub(crate) struct Front {
    pub sources: SourceMap,
    pub constants: Constants,
    pub includes: Includes,
    pub sink: DiagnosticSink,
    /// How much of [`MAX_DATA_BYTES`] is used.
    data_bytes: usize,
}

impl Front {
    pub(crate) fn new(constants: Constants, includes: Includes, sink: DiagnosticSink) -> Self {
        Front {
            sources: SourceMap::default(),
            constants,
            includes,
            sink,
            data_bytes: 0,
        }
    }

    /// Returns the value of an operand.
    #[inline]
    pub(crate) fn evaluate(&mut self, expr: Expr) -> Result<Value> {
        // Most operands are literals, which need no postfix form.
        let value = match expr.shape() {
            Shape::Literal => Value::of_literal(expr.first_token())?,
            _ => self.compute(expr)?,
        };
        if let Value::Str(text) = &value {
            self.count_data(text.len(), expr.span())?;
        }
        Ok(value)
    }

    fn compute(&mut self, expr: Expr) -> Result<Value> {
        let steps = self.compile(expr)?;
        self.constants.skip_suggestions = self.sink.is_full();
        self.constants.evaluate(&steps)
    }

    fn compile(&mut self, expr: Expr) -> Result<Postfix> {
        postfix::compile(expr, |path| {
            // The path must be a literal, so that evaluating it never comes back here.
            if path.shape() != Shape::Literal {
                return Err(path.expected("a file name in double quotes"));
            }
            Ok(Value::Str(self.read_data(path)?.as_slice().into()))
        })
    }

    /// Counts `bytes` against [`MAX_DATA_BYTES`].
    fn count_data(&mut self, bytes: usize, span: Span) -> Result<()> {
        self.data_bytes = self.data_bytes.saturating_add(bytes);
        if self.data_bytes > MAX_DATA_BYTES {
            let message = "the strings and binary includes of one source may total at most 1 GiB";
            return Err(RawDiagnostic::new(Code::Limit, message).at(span));
        }
        Ok(())
    }

    /// Defines the constant even if `value` is an error, so that its uses are not reported too.
    pub(super) fn define(&mut self, name: &Name, value: Result<Expr>) -> Result<()> {
        let steps = value.and_then(|value| self.compile(value));
        self.constants.define(name, steps)
    }

    /// Returns the value of an operand that must be an integer.
    #[inline]
    pub(crate) fn integer(&mut self, expr: Expr) -> Result<i128> {
        match self.evaluate(expr)? {
            Value::Int(value) => Ok(value),
            _ => Err(expr.expected("an integer")),
        }
    }

    /// Returns the value of an operand that must be a string.
    pub(crate) fn string(&mut self, expr: Expr) -> Result<Arc<[u8]>> {
        match self.evaluate(expr) {
            Ok(Value::Str(text)) => Ok(text),
            Ok(_) => Err(expr.expected("a string")),
            Err(error) if error.code() == Code::Undefined && expr.name().is_some() => {
                Err(error.help("a string goes in double quotes"))
            }
            Err(error) => Err(error),
        }
    }

    /// Reads the file that `path` names, looking first beside the file in which `path` is written.
    pub(super) fn find_file(&mut self, path: Expr) -> Result<IncludedFile> {
        let name = self.string(path)?;
        let location = self.sources.locate(path.span());
        let from = location.as_ref().map_or("", |location| &location.file.name);
        self.includes.find(&name, from, path.span())
    }

    /// The bytes of the file that `path` names.
    pub(crate) fn read_data(&mut self, path: Expr) -> Result<Arc<Vec<u8>>> {
        let bytes = self.find_file(path)?.bytes;
        self.count_data(bytes.len(), path.span())?;
        Ok(bytes)
    }
}
