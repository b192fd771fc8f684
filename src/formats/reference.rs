//! Keeps the manual's tables equal to the code's. `BLESS=1 cargo test` rewrites them.

use std::path::Path;

use super::Target;
use crate::diagnostic::Code;
use crate::syntax::expand::Keyword;

fn code(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("`{}`", text.trim_end())
    }
}

/// Columns that are empty in every row are left out.
fn table<const N: usize>(heads: [&str; N], rows: Vec<[String; N]>) -> String {
    let used: Vec<_> = (0..N)
        .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
        .collect();
    let line = |cell: &dyn Fn(usize) -> String| {
        format!(
            "| {} |\n",
            used.iter()
                .map(|&column| cell(column).replace('|', "\\|"))
                .collect::<Vec<_>>()
                .join(" | ")
        )
    };
    let body: String = rows
        .iter()
        .map(|row| line(&|column| row[column].clone()))
        .collect();
    line(&|column| heads[column].to_owned()) + &line(&|_| "---".to_owned()) + &body
}

/// The page must hold `expected` between `<!-- name -->` and `<!-- end -->`.
fn check(page: &str, name: &str, expected: String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/{page}.md"));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{page}: {error}"));
    let marker = format!("<!-- {name} -->\n");
    let (before, rest) = text
        .split_once(&marker)
        .unwrap_or_else(|| panic!("{page} lacks {marker}"));
    let (actual, after) = rest.split_once("<!-- end -->").unwrap();
    if std::env::var("BLESS").is_ok_and(|pages| pages == "1" || pages == page) {
        std::fs::write(
            &path,
            format!("{before}{marker}{expected}<!-- end -->{after}"),
        )
        .unwrap();
    } else {
        assert!(
            actual == expected,
            "the {name} in docs/{page}.md are out of date: run `BLESS=1 cargo test`"
        );
    }
}

#[test]
fn format_pages_are_current() {
    let only = std::env::var("BLESS")
        .ok()
        .and_then(|page| Target::from_name(&page));
    for target in Target::formats().filter(|&target| only.is_none_or(|only| only == target)) {
        let vocabulary = target.vocabulary();
        let instructions = vocabulary.instructions.iter().map(|row| {
            [
                code(&format!("{} {}", row.mnemonic, row.operands)),
                code(&row.encoding),
                code(row.stack),
                row.help.to_owned(),
            ]
        });
        check(
            target.name(),
            "instructions",
            table(
                ["Instruction", "Bytes", "Stack", "Effect"],
                instructions.collect(),
            ),
        );
        let directives = vocabulary.directives.iter().map(|row| {
            let within: Vec<_> = row
                .within
                .iter()
                .map(|home| {
                    if home.starts_with('.') {
                        code(home)
                    } else {
                        home.to_string()
                    }
                })
                .collect();
            [
                code(&format!("{} {}", row.name, row.operands)),
                within.join(", "),
                row.help.to_owned(),
            ]
        });
        check(
            target.name(),
            "directives",
            table(["Directive", "Stands in", "Meaning"], directives.collect()),
        );
    }
}

#[test]
fn shared_pages_are_current() {
    let keywords = Keyword::ALL.iter().map(|keyword| {
        [
            code(&format!("{} {}", keyword.name(), keyword.operands())),
            keyword.help().to_owned(),
        ]
    });
    check(
        "language",
        "directives",
        table(["Directive", "Meaning"], keywords.collect()),
    );
    let codes = Code::MEANINGS
        .iter()
        .map(|(name, meaning)| [code(name), meaning.to_string()]);
    check(
        "messages",
        "codes",
        table(["Code", "Meaning"], codes.collect()),
    );
}
