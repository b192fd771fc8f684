//! Results as JUnit XML.

use std::fmt::{self, Display, Write};
use std::time::Duration;

use crate::diagnostic::Diagnostics;
use crate::source::Escaped;

/// How the test of one program came out.
pub(crate) enum Verdict {
    Passed,
    /// Its expected files were written.
    Blessed,
    /// It was not run, for this reason.
    Skipped(&'static str),
    /// It did not do as expected. The first line of the report stands alone.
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

/// Returns a JUnit report with one suite.
pub(crate) fn junit(records: &[Record]) -> String {
    let mut failures = 0;
    let mut errors = 0;
    let mut skipped = 0;
    let mut time = Duration::ZERO;
    for record in records {
        time += record.time;
        match record.verdict {
            Verdict::Passed | Verdict::Blessed => {}
            Verdict::Skipped(_) => skipped += 1,
            Verdict::Failed(_) => failures += 1,
            Verdict::Refused(_) => errors += 1,
        }
    }

    let tests = records.len();
    let time = time.as_secs_f64();
    let totals =
        format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" time="{time:.3}""#);
    let cases: String = records.iter().map(test_case).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites {totals}>
  <testsuite name="bcasm" {totals} skipped="{skipped}">
{cases}  </testsuite>
</testsuites>
"#
    )
}

fn test_case(record: &Record) -> String {
    let name = Escaped(&record.name).to_string();
    let time = record.time.as_secs_f64();
    let attributes = format!(
        r#"classname="bcasm" name="{}" time="{time:.3}""#,
        Xml(&name)
    );

    let outcome = match &record.verdict {
        Verdict::Passed | Verdict::Blessed => String::new(),
        Verdict::Skipped(why) => format!(r#"<skipped message="{}"/>"#, Xml(why)),
        Verdict::Failed(report) => element("failure", report),
        Verdict::Refused(diagnostics) => element("error", &diagnostics.to_string()),
    };
    format!("    <testcase {attributes}>{outcome}</testcase>\n")
}

/// Returns an element that holds `report`, and has its first line as the message.
fn element(tag: &str, report: &str) -> String {
    let message = Xml(report.lines().next().unwrap_or_default());
    format!(r#"<{tag} message="{message}">{}</{tag}>"#, Xml(report))
}

/// Text that is escaped for an element or an attribute.
struct Xml<'a>(&'a str);

impl Display for Xml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for c in self.0.chars() {
            match c {
                '&' => f.write_str("&amp;")?,
                '<' => f.write_str("&lt;")?,
                '>' => f.write_str("&gt;")?,
                '"' => f.write_str("&quot;")?,
                '\n' => f.write_char(c)?,
                // XML cannot hold most of these at all, even as references.
                '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => c.escape_default().fmt(f)?,
                _ => f.write_char(c)?,
            }
        }
        Ok(())
    }
}
