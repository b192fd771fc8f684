//! E#.

use super::{lines_for, nested};
use crate::support::*;

const HEADER_SIZE: usize = 36;
const EMPTY_TABLE: &str = "deadcafebabefade";

/// Returns a file with this table of constants, and three empty tables after it.
fn file_with_constants(constants: &[u8]) -> Vec<u8> {
    let empty = hex(EMPTY_TABLE);
    let end = HEADER_SIZE + constants.len();

    let mut file = hex("e500c0de");
    for offset in [HEADER_SIZE, end, end + empty.len(), end + 2 * empty.len()] {
        file.extend((offset as u32).to_be_bytes());
    }
    file.resize(HEADER_SIZE, 0);
    file.extend(constants);
    file.extend(empty.repeat(3));
    file
}

/// Returns a file with one constant of no bytes, whose type is `levels` arrays around `i32`.
fn file_with_deep_type(array_type: u8, levels: usize) -> Vec<u8> {
    let mut constant = vec![array_type; levels];
    constant.extend(hex("02 00000000 f00f"));
    file_with_constants(&constant)
}

#[track_caller]
fn assert_malformed_at(file: &[u8], offset: usize) {
    let errors = refusal("a.esbin", file);
    assert_eq!(errors.iter().next().unwrap().code(), "malformed");
    assert_eq!(first_offset(&errors), Some(offset));
}

#[test]
fn a_binary_has_at_most_65536_constants() {
    let empty_string = hex("0800 00000000 ffff");
    let file = file_with_constants(&empty_string.repeat(65_537));
    assert_malformed_at(&file, HEADER_SIZE + 65_536 * empty_string.len());
}

#[test]
fn a_type_in_a_binary_has_at_most_255_array_levels() {
    let scratch = Scratch::new();
    scratch.write("plain.esbin", file_with_deep_type(0x08, 255));
    scratch.bcasm(&["roundtrip", "plain.esbin"]).success();

    // With modifiers, each level is printed as two.
    scratch.write("modified.esbin", file_with_deep_type(0xf8, 255));
    scratch
        .shell("bcasm dis modified.esbin | bcasm --no-verify - -o back.esbin")
        .success();
    assert_eq!(scratch.read("back.esbin"), scratch.read("modified.esbin"));

    for levels in [256, 100_000] {
        assert_malformed_at(&file_with_deep_type(0x08, levels), HEADER_SIZE + 255);
    }
}

#[test]
fn a_type_in_a_source_has_at_most_255_array_levels() {
    let source = |levels| {
        format!(
            ".target esharp\n.global g: {}",
            nested(levels, "[", "u8", "]")
        )
    };
    let scratch = Scratch::new();
    scratch.write("a.s", source(255)).write("b.s", source(256));

    let text = scratch.shell("bcasm a.s && bcasm dis a.esbin").text();
    assert_eq!(text.matches('[').count(), 255);

    let refused = scratch.bcasm(&["b.s"]);
    assert_contains(&refused.stderr, &["at most 255 array levels", "b.s:2"]);
    assert_eq!(error_list(&source(100_000)), ["2:limit"]);
}

#[test]
fn long_constants_are_printed_once() {
    let name = "n".repeat(5000);
    let string = "t".repeat(5000);
    let source = format!(
        ".target esharp
        .func {name}
            .rept 200
                ldc \"{string}\"
                call {name}
            .endr
            ret
        .end"
    );

    let text = disassembly(&build(&source));
    assert_eq!(text.matches(&name).count(), 1);
    assert_eq!(text.matches(&string).count(), 1);
}

#[test]
fn the_step_limit_stops_exponential_calls() {
    let levels = lines_for(0..60, |level| {
        let next = level + 1;
        format!(
            ".func f{level}
                call f{next}
                call f{next}
                ret
            .end"
        )
    });
    let source = format!(
        ".target esharp
        .func main
            call f0
            ret
        .end
        {levels}
        .func f60
            ret
        .end"
    );

    let ran = run_for_steps(&build(&source), 10_000);
    assert_eq!(ran.status, 70);
    assert_contains(&ran.stderr, &["step limit"]);
}
