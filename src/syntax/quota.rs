//! The limits on the strings of one source, which keep a short text from asking for endless work.

use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;

/// A number of bytes that is being used up.
pub(super) struct Quota {
    left: usize,
    /// The error for going beyond it.
    message: &'static str,
}

impl Quota {
    /// The quota for strings and binary includes.
    pub(super) const DATA: Quota = Quota {
        left: 1 << 30,
        message: "the strings and binary includes of one source may total at most 1 GiB",
    };

    /// Takes `bytes` from the quota, before the work is done. An error is placed at `span`.
    pub(super) fn spend(&mut self, bytes: usize, span: Span) -> Result<()> {
        let Some(left) = self.left.checked_sub(bytes) else {
            self.left = 0;
            return Err(RawDiagnostic::new(Code::Limit, self.message).at(span));
        };
        self.left = left;
        Ok(())
    }
}

/// The quota for the work that operators do on strings.
pub(super) struct OperatorQuota(Quota);

impl Default for OperatorQuota {
    fn default() -> Self {
        OperatorQuota(Quota {
            left: 256 << 20,
            message: "the strings that one source joins or compares may total at most 256 MiB",
        })
    }
}

impl OperatorQuota {
    /// Pays for making a string of `length` bytes.
    pub(super) fn join(&mut self, length: usize, span: Span) -> Result<()> {
        self.0.spend(length, span)
    }

    /// Pays for comparing `length` bytes, which is quick and takes no memory.
    pub(super) fn compare(&mut self, length: usize, span: Span) -> Result<()> {
        const DISCOUNT: usize = 16;
        self.0.spend(length / DISCOUNT, span)
    }
}
