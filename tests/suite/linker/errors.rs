//! Link errors that all formats share.

use super::*;

#[test]
fn an_undefined_name_shows_its_line_even_from_an_object() {
    for example in FORMATS.map(Example::new) {
        let ran = example.bcasm("--run app.bco");
        assert_eq!(ran.status, 65);
        assert_contains(&ran.stderr, &["error[undefined]", "at app.s:"]);
    }
    let example = Example::new("wacc");
    example
        .scratch
        .shell("sed s/tick,/tikc,/ app.s > typo.s && bcasm -c typo.s && rm typo.s")
        .success();
    assert_contains(
        &example.bcasm("typo.bco counter.bco").stderr,
        &["`tikc`", "typo.s:31:14", "mean `tick`"],
    );
}

#[test]
fn a_duplicate_shows_both_places() {
    for example in FORMATS.map(Example::new) {
        example
            .scratch
            .write("twin.s", example.scratch.read("app.s"));
        let ran = example.bcasm(&format!("{} twin.s", example.inputs("bco", "bco")));
        assert_contains(
            &ran.stderr,
            &[
                "error[duplicate]",
                "twin.s:",
                "app.s:",
                "first defined here",
            ],
        );
    }
}

#[test]
fn the_same_fault_in_two_files_is_reported_for_each() {
    let cut = |name| bcasm::Input::new(name, *b"WACC_VM\0");
    let errors =
        bcasm::link(&[cut("a.waccc"), cut("b.waccc")], &bcasm::Options::new()).unwrap_err();
    assert_eq!(
        errors.iter().map(|error| error.file()).collect::<Vec<_>>(),
        [Some("a.waccc"), Some("b.waccc")]
    );
}

#[test]
fn a_local_name_is_hidden() {
    let library = ".target wacc\n.local f\n.func f\nret r0\n.end";
    assert_contains(
        &errors(&[library, ".func main\ncall r0, f\nret r0\n.end"]),
        &["`f` is local", "1.s:2:10", "0.s:3:7"],
    );
    assert_eq!(
        error_list(&library.replace("func f", "func main")),
        ["2:undefined"]
    );
}

#[test]
fn targets_and_word_sizes_do_not_mix() {
    assert_contains(
        &errors(&[".target wacc", ".target wickit"]),
        &["mixed targets", "`0.s`", "`1.s`"],
    );
    assert_contains(
        &errors(&[".target wibble word_size=32", ".target wibble"]),
        &["mixed word sizes", "`0.s`", "`1.s`"],
    );
}

#[test]
fn a_damaged_or_newer_object_is_refused_by_name() {
    let example = Example::new("wacc");
    example.archive_libraries();
    for name in ["counter.bco", "lib.bca"] {
        let good = example.scratch.read(name);
        let changed = |at: usize| [&good[..at], &[good[at] + 1], &good[at + 1..]].concat();
        for (bytes, why) in [
            (changed(0), "wrong magic"),
            (changed(4), "newer bcasm"),
            (changed(21), "checksum"),
            (good[..40].to_vec(), "ends too soon"),
        ] {
            example.scratch.write(name, bytes);
            assert_contains(
                &example.bcasm(&format!("app.s {name}")).stderr,
                &[name, why],
            );
        }
    }
}
