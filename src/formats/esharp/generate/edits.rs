//! Edits that change nothing that a program does.

use crate::generate::{NeutralEdit, NeutralEdits};

/// Each `pop` makes a local, and so moves all later ones.
pub(crate) const EDITS: NeutralEdits = NeutralEdits {
    edits: &[
        NeutralEdit {
            code: "ldc \"added {n}\"\npop\n",
            definitions: "",
        },
        NeutralEdit {
            code: "ldc {n}\ninc i32\npop\n",
            definitions: "",
        },
        NeutralEdit {
            code: "call added{n}\n",
            definitions: ".func added{n}()\nret\n.end\n",
        },
    ],
    prefixes: &[],
    literal_loads: &[],
    last_locals: &["v255", "local255"],
};
