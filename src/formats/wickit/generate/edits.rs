//! Edits that change nothing that a program does.

use crate::generate::{NeutralEdit, NeutralEdits};

/// Generated programs leave local 200 alone. No edit calls anything, since a call would take the
/// whole stack.
pub(crate) const EDITS: NeutralEdits = NeutralEdits {
    edits: &[
        NeutralEdit {
            code: "nop\n",
            definitions: "",
        },
        NeutralEdit {
            code: "const \"added {n}\"\nstore 200\n",
            definitions: "",
        },
        // So many constants make later operands wide, and so move the code.
        NeutralEdit {
            code: ".rept 260, i\nconst {n} * 1000 + i\nstore 200\n.endr\n",
            definitions: "",
        },
        NeutralEdit {
            code: ".lambda\nreturn\n.end\nstore 200\n",
            definitions: "",
        },
        NeutralEdit {
            code: "const added{n}\nstore 200\n",
            definitions: ".func added{n}()\nreturn\n.end\n",
        },
    ],
    prefixes: &[],
    literal_loads: &[],
    last_locals: &[],
};
