//! Sources as people save and type them.

use super::*;
use crate::linker::FORMATS;

fn assemble(bytes: &[u8]) -> Result<bcasm::Program, bcasm::Diagnostics> {
    bcasm::link(&[Input::new("a.s", bytes)], &Options::new())
}

#[test]
fn ordinary_files_give_the_same_program() {
    for format in FORMATS {
        let paths = files(&format!("examples/{format}"), "s");
        let path = paths
            .iter()
            .find(|path| !path.parent().unwrap().ends_with("linking"))
            .unwrap();
        let text = std::fs::read_to_string(path).unwrap();
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let variants = [
            text.replace('\n', "\r").into_bytes(),
            text.replace("    ", "\t")
                .replace('\n', " \t\n")
                .into_bytes(),
            text.trim_end().into(),
            [b"; caf\xe9\n", text.as_bytes()].concat(),
            text.replace(".func", ".FUNC")
                .replace(".end", ".End")
                .replace(
                    &format!(".target {format}"),
                    &format!(".TARGET {}", format.to_uppercase()),
                )
                .into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            marked.into_bytes(),
        ];
        // A Wickit header holds the checksum of the raw source.
        let program = |bytes: &[u8]| {
            ok(assemble(bytes)).bytes()[if format == "wickit" { 0x11 } else { 0 }..].to_vec()
        };
        for (number, variant) in variants.iter().enumerate() {
            assert!(
                program(variant) == program(text.as_bytes()),
                "{format}, variant {number}"
            );
        }
    }
}

#[test]
fn lines_are_counted_whatever_ends_them() {
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(
            error_list(&in_main("\noops r0").replace('\n', end)),
            ["4:unknown-mnemonic"]
        );
    }
}

#[test]
fn near_misses_name_their_cause() {
    let cases: [(&[u8], &str); 8] = [
        (b"# note", "`#` does not start a comment"),
        (b"ret r0 # note", "`#` does not start a comment"),
        (b"ret r0 // it's so", "`//` does not start a comment"),
        ("ldstr r0, “hi”".as_bytes(), "curly quote"),
        ("ret\u{a0}r0".as_bytes(), "no-break space"),
        ("const r0, −1".as_bytes(), "typographic dash"),
        (b"ldstr r0, \"caf\xe9\"", "Latin-1"),
        (b"ldstr r0, 'text'", "double quotes"),
    ];
    for (line, cause) in cases {
        let source = [b".target wacc\n.func main\n", line, b"\nret r0\n.end"].concat();
        assert_contains(
            &assemble(&source).unwrap_err().to_string(),
            &[cause, "a.s:3:"],
        );
    }
    assert_eq!(
        error_list(&format!("// note\n{}", in_main("oops"))),
        ["1:syntax", "4:unknown-mnemonic"]
    );
    assert_contains(
        &errors(&[&in_main("").to_uppercase()]),
        &["`MAIN`", "case-sensitive"],
    );
}
