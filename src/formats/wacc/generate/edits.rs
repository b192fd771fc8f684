//! Edits that change nothing that a program does.

use crate::generate::{NeutralEdit, NeutralEdits};

/// Generated programs leave `r200` alone, and a block that is freed gives its handle back.
pub(crate) const EDITS: NeutralEdits = NeutralEdits {
    edits: &[
        NeutralEdit {
            code: "const r200, {n}\n",
            definitions: "",
        },
        NeutralEdit {
            code: "ldstr r200, \"added {n}\"\nfree r200\n",
            definitions: "",
        },
        NeutralEdit {
            code: "call r200, added{n}\n",
            definitions: ".func added{n}\nldstr r0, text{n}\nfree r0\nret r0\n.end\n\
                .string text{n}, \"added\"\n",
        },
        NeutralEdit {
            code: "",
            definitions: ".class Added{n}\n.field value\n.end\n",
        },
    ],
    prefixes: &[],
    literal_loads: &[],
    last_locals: &[],
};
