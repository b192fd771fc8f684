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
    prefixes: &["if"],
    // Other code between a function or count and its call or return would hide it from the
    // derivation of the stack size.
    literal_loads: &["ld", "ldc"],
    last_locals: &[],
};
