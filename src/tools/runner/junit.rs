//! Results as JUnit XML.

use std::fmt::{self, Display, Write};
use std::time::Duration;

use crate::diagnostic::Diagnostics;
use crate::source::Escaped;

pub(crate) enum Verdict {
    Passed,
    /// Its expected files were written.
    Blessed,
    /// With the reason.
    Skipped(&'static str),
    /// With a report whose first line stands alone.
    Failed(String),
    /// It could not be read or built.
    Refused(Diagnostics),
}

/// The result for one program.
pub(crate) struct Record {
    pub name: String,
    pub verdict: Verdict,
    pub time: Duration,
}

pub(crate) fn junit(records: &[Record]) -> String {
    let (mut failures, mut errors, mut skipped) = (0, 0, 0);
    let mut cases = String::new();
    for Record {
        name,
        verdict,
        time,
    } in records
    {
        let inner = match verdict {
            Verdict::Passed | Verdict::Blessed => String::new(),
            Verdict::Skipped(why) => {
                skipped += 1;
                format!("<skipped message=\"{}\"/>", Xml(why))
            }
            Verdict::Failed(report) => {
                failures += 1;
                element("failure", report)
            }
            Verdict::Refused(diagnostics) => {
                errors += 1;
                element("error", &diagnostics.to_string())
            }
        };
        // Writing to a string cannot fail.
        let _ = writeln!(
            cases,
            "    <testcase classname=\"bcasm\" name=\"{}\" time=\"{:.3}\">{inner}</testcase>",
            Xml(&Escaped(name).to_string()),
            time.as_secs_f64()
        );
    }
    let time = records
        .iter()
        .map(|record| record.time)
        .sum::<Duration>()
        .as_secs_f64();
    let totals = format!(
        "tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\" time=\"{time:.3}\"",
        records.len()
    );
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  \
         <testsuite name=\"bcasm\" {totals} skipped=\"{skipped}\">\n{cases}  </testsuite>\n\
         </testsuites>\n"
    )
}

fn element(tag: &str, report: &str) -> String {
    let message = report.lines().next().unwrap_or_default();
    format!(
        "<{tag} message=\"{}\">{}</{tag}>",
        Xml(message),
        Xml(report)
    )
}

/// Text for an element or an attribute.
struct Xml<'a>(&'a str);

impl Display for Xml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\n' => f.write_char(c),
            // XML cannot hold these at all, even as references.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => c.escape_default().fmt(f),
            _ => f.write_char(c),
        })
    }
}
