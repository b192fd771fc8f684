//! Edits that change nothing that a program does.

use crate::generate::{NeutralEdit, NeutralEdits};

pub(crate) const EDITS: NeutralEdits = NeutralEdits {
    edits: &[
        NeutralEdit {
            code: "nop\n",
            definitions: "",
        },
        NeutralEdit {
            code: "const \"added {n}\"\npop\n",
            definitions: "",
        },
        // So many constants make later operands wide, and so move the code.
        NeutralEdit {
            code: ".rept 260, i\nconst {n} * 1000 + i pooled\npop\n.endr\n",
            definitions: "",
        },
        NeutralEdit {
            code: "call added{n}()\n",
            definitions: ".method added{n}()\nnop\n.end\n",
        },
    ],
    prefixes: &[],
    literal_loads: &[],
    last_locals: &[],
};
