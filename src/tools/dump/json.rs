//! A dump for programs. `docs/debugging.md` lists the fields, which may only be added to.

use std::io::{self, Write};

use serde_json::json;

use super::rows::Meaning;
use super::{Dump, hex};
use crate::source::Escaped;

impl Dump<'_> {
    /// Written a row at a time, since a tree of values would be many times the size of the file.
    pub(crate) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let error = self.fault.as_ref().map(|fault| {
            json!({
                "offset": self.fault_offset(),
                "code": fault.code().name(),
                "message": Escaped(fault.message()).to_string(),
            })
        });
        write!(
            out,
            r#"{{"file":{},"format":{},"size":{},"error":{},"parts":["#,
            json!(self.input.name),
            json!(self.format),
            self.input.bytes.len(),
            json!(error),
        )?;
        let string = |text: &str| json!(Escaped(text).to_string());
        let (mut depth, mut separator) = (0, "");
        for row in &self.rows {
            for _ in row.depth..depth {
                out.write_all(b"]}")?;
                separator = ",";
            }
            let (offset, size) = (row.bytes.start, row.bytes.len());
            write!(
                out,
                "{separator}\n{{\"offset\":{offset},\"size\":{size},\"kind\":"
            )?;
            match &row.meaning {
                Meaning::Group { name } => {
                    write!(out, r#""group","name":{},"parts":["#, string(name))?;
                    (depth, separator) = (row.depth + 1, "");
                    continue;
                }
                Meaning::Field { name, value } => write!(
                    out,
                    r#""field","name":{},"value":{}"#,
                    string(name),
                    string(value)
                )?,
                Meaning::Unexplained => out.write_all(br#""unexplained""#)?,
            }
            out.write_all(br#","bytes":""#)?;
            self.bytes(row)
                .iter()
                .try_for_each(|&byte| out.write_all(&hex(byte)))?;
            out.write_all(br#""}"#)?;
            (depth, separator) = (row.depth, ",");
        }
        writeln!(out, "{}", "]}".repeat(depth + 1))
    }
}
