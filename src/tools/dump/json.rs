//! A dump for programs. `docs/debugging.md` lists the fields, which may only be added to.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::rows::{DumpRow, Meaning};
use super::{Dump, hex};
use crate::source::{Escaped, EscapedJson};

/// Ends a list of parts, and the object that holds it.
const END_OF_PARTS: &str = "]}";

impl Dump {
    /// Writes the text of `bcasm dump --json`.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        // A tree of values would be many times the size of the file, so this writes row by row.

        write!(
            out,
            r#"{{"file":{},"format":{},"size":{},"error":{},"parts":["#,
            EscapedJson(json!(self.input.name)),
            json!(self.format),
            self.input.bytes.len(),
            self.error_json(),
        )?;

        let mut open_groups = 0;
        let mut starts_list = true;
        for row in &self.rows {
            for _ in row.depth..open_groups {
                out.write_all(END_OF_PARTS.as_bytes())?;
                starts_list = false;
            }
            if !starts_list {
                out.write_all(b",")?;
            }
            self.write_row(row, out)?;

            let is_group = matches!(row.meaning, Meaning::Group { .. });
            open_groups = row.depth + usize::from(is_group);
            starts_list = is_group;
        }

        // The file's own list is still open too.
        writeln!(out, "{}", END_OF_PARTS.repeat(open_groups + 1))
    }

    fn error_json(&self) -> Value {
        let Some(error) = &self.error else {
            return Value::Null;
        };
        json!({
            "offset": self.error_offset(),
            "code": error.code().name(),
            "message": string(error.message()),
        })
    }

    /// Writes the object of one row. That of a group is left open for its parts.
    fn write_row(&self, row: &DumpRow, out: &mut dyn Write) -> io::Result<()> {
        let offset = row.bytes.start;
        let size = row.bytes.len();
        writeln!(out)?;
        write!(out, r#"{{"offset":{offset},"size":{size},"kind":"#)?;

        match &row.meaning {
            Meaning::Group { name } => {
                return write!(out, r#""group","name":{},"parts":["#, string(name));
            }
            Meaning::Field { name, value } => {
                write!(out, r#""field","name":{}"#, string(name))?;
                write!(out, r#","value":{}"#, string(value))?;
            }
            Meaning::Unexplained => out.write_all(br#""unexplained""#)?,
        }

        out.write_all(br#","bytes":""#)?;
        for &byte in self.bytes(row) {
            out.write_all(&hex(byte))?;
        }
        out.write_all(br#""}"#)
    }
}

/// Makes a JSON string that is safe to print even after it has been parsed.
fn string(text: &str) -> Value {
    Escaped(text).to_string().into()
}
