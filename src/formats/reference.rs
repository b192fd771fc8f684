//! Keeps the manual's tables equal to the code's. `BLESS=1 cargo test` rewrites them.

use std::path::Path;

use super::Target;
use crate::asm::InstructionInfo;
use crate::diagnostic::Code;
use crate::ideas::{self, Answer, Role, Wording};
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

/// Whether `next` differs from `row` only in the width of its operand, as `loadw` does from `load`.
fn is_followed_by_wide_form(row: &InstructionInfo, next: &InstructionInfo) -> bool {
    next.mnemonic.strip_suffix('w') == Some(row.mnemonic)
        && next.operands == row.operands
        && next.stack == row.stack
}

/// One line of the table, for an instruction and its wide form if it has one.
fn instruction_line(forms: &[InstructionInfo]) -> [String; 5] {
    let row = &forms[0];
    let wide_form = match forms.get(1) {
        Some(wide) => format!("{}: {}", code(wide.mnemonic), code(&wide.encoding)),
        None => String::new(),
    };

    [
        code(&format!("{} {}", row.mnemonic, row.operands)),
        code(&row.encoding),
        wide_form,
        code(row.stack),
        row.help.to_owned(),
    ]
}

#[test]
fn format_pages_are_current() {
    let only = std::env::var("BLESS")
        .ok()
        .and_then(|page| Target::from_name(&page));
    for target in Target::formats().filter(|&target| only.is_none_or(|only| only == target)) {
        let vocabulary = target.vocabulary();
        let instructions = vocabulary
            .instructions
            .chunk_by(is_followed_by_wide_form)
            .map(instruction_line);
        check(
            target.name(),
            "instructions",
            table(
                ["Instruction", "Bytes", "Wide form", "Stack", "Effect"],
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

#[test]
fn table_of_words_is_current() {
    let targets: Vec<_> = Target::formats().collect();
    let mut text = String::from("| To |");
    for target in &targets {
        text += &format!(" `{target}` |");
    }
    text += &format!("\n|{}\n", " --- |".repeat(targets.len() + 1));

    for row in ideas::TABLE {
        let Answer::OfFormat(idea) = row.answer else {
            continue;
        };
        text += &format!("| {} |", row.purpose);
        for target in &targets {
            let cell = match target.info().advice(idea).wording {
                Wording::Word(word) => code(word),
                Wording::Phrase(phrase) => phrase.to_owned(),
                Wording::Absent(_) => "—".to_owned(),
            };
            text += &format!(" {cell} |");
        }
        text.push('\n');
    }
    check("formats", "words", text);
}

/// Advice must name a word that its target has. The table must know that word too, so that other
/// targets can answer it.
#[test]
fn advised_words_exist() {
    for target in Target::all() {
        for row in ideas::TABLE.iter().filter(|row| row.role != Role::Type) {
            let advice = row.advice(|idea| target.info().advice(idea).wording);
            let Wording::Word(text) = advice.wording else {
                continue;
            };

            let head = text.split(' ').next().unwrap().as_bytes();
            assert!(
                target.vocabulary().find(head).is_some(),
                "{target} has no `{text}`"
            );

            let is_own_word = matches!(row.answer, Answer::OfFormat(_)) && head == text.as_bytes();
            if is_own_word {
                let meanings = ideas::TABLE.iter().filter(|row| row.has_word(head));
                assert!(meanings.count() > 0, "the table lacks {target}'s `{text}`");
            }
        }
    }
}

/// Each line that the side-by-side page quotes is in the example that the page runs.
#[test]
fn compared_lines_are_from_the_examples() {
    let read = |path: &str| {
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
    };
    let page = read("docs/formats.md");

    for target in Target::formats() {
        let example = read(&format!("examples/{target}/tour.s"));
        let statements: Vec<_> = example
            .lines()
            .map(|line| line.split(';').next().unwrap().trim())
            .collect();

        let start = format!("| `{target}` |");
        let mut quoted = 0;
        for row in page.lines().filter_map(|line| line.strip_prefix(&start)) {
            let cell = row.split('|').next().unwrap();
            for line in cell.split('`').skip(1).step_by(2) {
                assert!(statements.contains(&line), "{target}'s tour lacks `{line}`");
                quoted += 1;
            }
        }
        assert!(quoted > 0, "the page quotes nothing for {target}");
    }
}
