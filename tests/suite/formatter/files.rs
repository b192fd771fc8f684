//! Which files are changed, and how they are written.

use super::formatted_bytes;
use crate::support::*;

const MESSY: &str = ".target wacc\n.func main ; é😀\nret   r0\n.end";
const TIDY: &str = ".target wacc\n.func main ; é😀\n    ret r0\n.end\n";

#[test]
fn check_reports_and_changes_nothing() {
    let scratch = Scratch::new();
    scratch
        .write("d/a.s", MESSY)
        .write("d/e/b.inc", MESSY)
        .write("d/c.txt", MESSY);
    let ran = scratch.bcasm(&["fmt", "--check", "d"]);
    assert_contains(
        &ran.text(),
        &[
            "a.s is not formatted",
            "b.inc",
            "-ret   r0\n",
            "+    ret r0\n",
        ],
    );
    assert_eq!((ran.status, scratch.read("d/a.s")), (1, MESSY.into()));

    assert_eq!(scratch.bcasm(&["fmt", "d"]).success().text(), "");
    assert_eq!(
        ["d/a.s", "d/e/b.inc", "d/c.txt"].map(|name| scratch.read(name)),
        [TIDY, TIDY, MESSY].map(Vec::from)
    );
    assert_eq!(scratch.bcasm(&["fmt", "--check", "d"]).success().text(), "");
}

#[test]
fn a_file_with_syntax_errors_is_left_alone() {
    for (body, line) in [
        (".target wacc\n.func main\nconst r0, (1\n.end", 3),
        (".target wacc\n.func main\nconst r0, 12abc\n.end", 3),
        (
            ".target wacc\n.func main\n.if 1\nldstr r0, \"open\n.endif\n.end",
            4,
        ),
        (
            ".target wacc\n.macro m\nret 1 2\n.endm\n.func main\nm\n.end",
            3,
        ),
        (".target wacc\n.func main\nret r0", 2),
        (".target wacc\n.fnuc main\nret r0\n.end", 2),
        ("  .macro m\nret r0", 1),
        (".func no_target\nret r0,,\n.end", 2),
        (
            ".target wacc\n.include \"gone.inc\"\n.func main\nret r0,,\n.end",
            4,
        ),
    ] {
        let scratch = Scratch::new();
        let ran = scratch
            .write("a.s", body)
            .write("b.s", MESSY)
            .bcasm(&["fmt", "a.s", "b.s"]);
        assert_contains(&ran.stderr, &[&format!("a.s:{line}:")]);
        assert_eq!((ran.status, scratch.read("a.s")), (1, body.into()));
        assert_eq!(scratch.read("b.s"), TIDY.as_bytes());
    }
}

#[test]
fn other_errors_do_not_matter() {
    let source =
        |indent| format!(".target wacc\n.func main\n{indent}jmp nowhere\n{indent}what\n.end\n");
    assert_eq!(
        formatted_bytes(source("").as_bytes()),
        source("    ").as_bytes()
    );
}

#[test]
fn a_binary_is_refused() {
    let ran = Scratch::new()
        .write("a.waccc", build(TIDY).bytes())
        .bcasm(&["fmt", "a.waccc"]);
    assert_contains(&ran.stderr, &["only a source"]);
}

#[test]
fn encodings_and_line_ends_are_kept() {
    let ways: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("{text}\x1a").into(),
        |text| text.chars().map(|c| c.min('é') as u8).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| {
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect()
        },
    ];
    for encode in ways {
        assert_eq!(formatted_bytes(&encode(MESSY)), encode(TIDY));
    }
    assert_eq!(formatted_bytes(b"a\r\nb\nc\r"), b"a\r\nb\r\nc\r\n");
}
