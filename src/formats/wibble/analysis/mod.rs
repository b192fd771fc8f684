//! What a file does not say, and has to be worked out: which entries are code, what calls call and
//! return, what the other entries hold, which numbers may stand for entries, and how deep a stack
//! gets.

mod calls;
mod code;
mod guess;
mod indices;
mod pool;
mod stack_size;
mod usage;

pub(super) use self::calls::{CallAnalysis, Callee, Results, is_open_import};
pub(super) use self::code::{DecodedCode, DecodedInstruction};
pub(super) use self::indices::{Doubt, DoubtKind, Doubts, Places, UsePath};
pub(super) use self::pool::{EntryKind, PoolClassification, PoolItem};
pub(super) use self::stack_size::{Unbounded, derive_stack_size};
