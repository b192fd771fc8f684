//! Edits that change nothing that a program does.

use crate::generate::{NeutralEdit, NeutralEdits};

pub(crate) const EDITS: NeutralEdits = NeutralEdits {
    edits: &[
        NeutralEdit {
            code: "nop\nnop\nnop\n",
            definitions: "",
        },
        NeutralEdit {
            code: "ldc \"added {n}\"\ndrop\n",
            definitions: "",
        },
        NeutralEdit {
            code: "ldc table{n}\ndrop\n",
            definitions: ".frozen table{n}\n.slot {n}\n.end\n",
        },
        NeutralEdit {
            code: "",
            definitions: ".func added{n}\nretn 0\n.end\n",
        },
    ],
    // Besides `if`, a literal function or count must stand directly before its call or return, or
    // the size of the stack cannot be derived.
    prefixes: &["if", "ld", "ldc"],
};
