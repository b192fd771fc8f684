//! Wickit.

use std::ops::Range;

use bcasm::{Input, Options};

use super::{lines_for, nested};
use crate::support::*;

const HEADER_SIZE: usize = 27;

/// Returns a source whose `text` starts on line 2.
fn source(text: &str) -> String {
    format!(".target wickit\n{text}\n")
}

fn program(declarations: &str, code: &str) -> String {
    source(&format!(
        ".func main()\n{code}\nreturn\n.end\n{declarations}"
    ))
}

/// Returns a binary with these two tables and no code.
fn file(declarations: &[u8], constants: &[u8]) -> Vec<u8> {
    // The magic and the version are followed by fields that may all be 0.
    let mut file = hex("01ef 01");
    file.resize(HEADER_SIZE - 8, 0);
    file.extend((declarations.len() as u32).to_le_bytes());
    file.extend((constants.len() as u32).to_le_bytes());
    file.extend(declarations);
    file.extend(constants);
    file
}

/// The size of a namespace's declaration, without its members.
const NAMESPACE_SIZE: usize = 8;

fn file_with_nested_namespaces(depth: usize) -> Vec<u8> {
    let mut declarations = Vec::new();
    for levels_inside in (0..depth).rev() {
        // It is public, and constant 1 names it.
        declarations.extend(hex("01 00 0100"));
        declarations.extend(((levels_inside * NAMESPACE_SIZE) as u32).to_le_bytes());
    }
    let name = hex("00 0100 6e");
    file(&declarations, &name)
}

#[test]
fn namespaces_in_a_source_nest_only_so_deep() {
    let text = source(&nested(100_000, ".namespace n\n", "", ".end\n"));
    assert_eq!(error_list(&text), ["258:limit"]);
}

#[test]
fn namespaces_in_a_binary_nest_256_deep_and_no_deeper() {
    let deepest = file_with_nested_namespaces(256);
    round_trip("a.opp", &deepest, &Options::new());
    let scratch = Scratch::new();
    scratch.write("a.opp", deepest);
    scratch.bcasm(&["dump", "a.opp"]).success();

    let errors = refusal("a.opp", &file_with_nested_namespaces(100_000));
    let first = errors.iter().next().unwrap();
    assert_eq!(first.message(), "declarations nest more than 256 deep");
    assert_eq!(first.offset(), Some(HEADER_SIZE + 256 * NAMESPACE_SIZE));
}

#[test]
fn deep_types_are_named_or_refused() {
    let with_depth = |depth| {
        source(&format!(
            ".global x: {}",
            nested(depth, "Array<", "Int", ">")
        ))
    };
    assert_contains(&disassembly(&build(&with_depth(99))), &[".const t"]);
    for depth in [100, 100_000] {
        assert_eq!(error_list(&with_depth(depth)), ["2:limit"]);
    }
}

#[test]
fn shared_types_are_not_written_out() {
    // Written out, the last of these would have 2^3000 parts.
    let chain = lines_for(1..3000, |number| {
        let before = number - 1;
        format!(".const t{number}, type({{a: #t{before}, b: #t{before}}})")
    });
    let text = source(&format!(".const t0, type(Int)\n{chain}.global x: #t2999"));
    assert!(disassembly(&build(&text)).len() < 1 << 20);
}

#[test]
fn functions_that_share_their_code_cannot_blow_up() {
    let function_of_all_the_code = hex("03 00000000 ffff");
    let mut bytes = file(&[], &function_of_all_the_code.repeat(60_000));
    bytes.extend([0; 0xffff]);

    let errors = refusal("a.opp", &bytes);
    let first = errors.iter().next().unwrap();
    assert_contains(first.message(), &["same bytes too many times"]);
}

#[test]
fn a_long_string_used_often_is_printed_once() {
    let constant = format!(".const s, \"{}\"", "x".repeat(30_000));
    let text = program(&constant, &"const s\nstore 0\n".repeat(2000));
    assert!(disassembly(&build(&text)).len() < 100_000);
}

#[test]
fn cascading_jumps_all_widen() {
    let jumps = lines_for(0..80, |label| format!("goto L{label}"));
    let labels = lines_for(0..80, |label| format!("L{label}: nop"));
    let size_with_padding = |nops: usize| {
        let padding = "nop\n".repeat(nops);
        let built = build(&source(&format!(
            ".init\n{jumps}{padding}{labels}return\n.end"
        )));
        assert_lacks(&disassembly(&built), &["wide"]);
        built.bytes().len()
    };

    // One more byte puts the last label out of reach, and each jump that grows pushes out another.
    assert_eq!(size_with_padding(17) - size_with_padding(16), 1 + 80);
}

#[test]
fn five_thousand_jumps_run() {
    let jumps = lines_for(0..5000, |label| format!("L{label}: goto L{}", label + 1));
    let code = format!("{jumps}L5000: iconst 3\nvreturn");
    assert_eq!(run(&build(&program("", &code)), b"").status, 3);
}

#[test]
fn there_may_be_more_functions_than_one_initialiser_can_store() {
    let functions = lines_for(0..7400, |number| {
        format!(
            ".func f{number}()
                iconst {number}
                vreturn
            .end"
        )
    });
    let print_first_and_last = lines_for([0, 7399].into_iter(), |number| {
        format!(
            "const f{number}
            invoke
            store 0
            const host.println
            load 0
            invoke"
        )
    });

    let built = build(&program(&functions, &print_first_and_last));
    assert_eq!(run(&built, b"").text(), "0\n7399\n");
    assert_lacks(&disassembly(&built), &[".init"]);
}

/// The size of an `Int` in the table of constants.
const INTEGER_SIZE: usize = 5;

fn input_with_integers(name: &str, values: Range<u32>) -> Input {
    let mut constants = Vec::new();
    for value in values {
        constants.push(4);
        constants.extend(value.to_le_bytes());
    }
    Input::new(name, file(&[], &constants))
}

#[test]
fn a_link_of_binaries_has_at_most_65535_constants() {
    let inputs = [
        input_with_integers("a.opp", 0..40_000),
        input_with_integers("b.opp", 40_000..65_535),
        input_with_integers("c.opp", 65_535..65_536),
    ];
    let full = ok(bcasm::link(&inputs[..2], &Options::new()));
    assert_eq!(full.bytes().len(), HEADER_SIZE + INTEGER_SIZE * 65_535);

    let errors = bcasm::link(&inputs, &Options::new())
        .unwrap_err()
        .to_string();
    assert_contains(&errors, &["constant table", "65536 entries", "65535"]);
    assert_contains(&errors, &["a.opp (40000)", "c.opp (1)"]);
}

#[test]
fn a_source_has_at_most_65535_constants() {
    let constants = lines_for(0..65_536, |value| format!(".const {value}"));
    assert_eq!(error_list(&source(&constants)), ["65537:limit"]);
}

#[test]
fn a_link_of_sources_names_the_full_table_and_its_inputs() {
    const CONSTANTS_IN_A_FUNCTION: usize = 4096;
    let function = |number: usize| {
        let first = number * CONSTANTS_IN_A_FUNCTION;
        let values = first..first + CONSTANTS_IN_A_FUNCTION;
        let code = lines_for(values, |value| format!("const {value}"));
        format!(".func f{number}()\n{code}return\n.end")
    };

    let first_half = source(&lines_for(0..8, function));
    let second_half = source(&lines_for(8..16, function));
    assert_contains(
        &errors(&[&first_half, &second_half]),
        &["constant table", "65535", "0.s", "1.s"],
    );
}
