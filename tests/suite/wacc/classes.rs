//! What the assembler and the linker derive.

use bcasm::Options;

use crate::support::*;

const MAIN: &str = ".func main\nret r0\n.end\n";

fn text(source: &str) -> String {
    round_trip(
        "x.waccc",
        build(&format!(".target wacc\n{source}")).bytes(),
        &Options::new(),
    )
}

#[test]
fn the_smallest_program_is_the_original_compilers() {
    let expected = std::fs::read(project("tests/vectors/wacc/empty.waccc")).unwrap();
    assert_eq!(
        build(".target wacc\n.func main\nconst r0, 0\nret r0\n.end").bytes(),
        expected
    );
}

#[test]
fn fields_and_vtables_are_laid_out() {
    let classes = ".class B parent=A\n.field d width=1\n.method n, f\n.method m, f\n.end\n.class A\n.field a width=1\n.field b\n.method m, main\n.end\n";
    let program = build(&format!(
        ".target wacc\n{MAIN}{classes}.func f\nret r0\n.end"
    ));
    let halves: Vec<_> = program
        .bytes()
        .chunks(2)
        .map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
        .collect();
    let sizes: Vec<_> = halves[28..46]
        .chunks(6)
        .map(|entry| (entry[0], entry[1]))
        .collect();
    assert_eq!(sizes, [(0, 4), (2, 16), (0, 12)]);
    let fields = [0, 0, 3, 0, 4, 1, 8, 4, 12, 1, 2, 0, 4, 1, 8, 4];
    let vtables = [0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 1, 0];
    assert!(
        halves.ends_with(&[&fields[..], &vtables].concat()),
        "{halves:?}"
    );
}

#[test]
fn overrides_come_back() {
    let source = ".noplaceholder\n.class A size=9\n.field x offset=1\n.end\n.class P\n.field y\n.end\n.class Q parent=P standalone\n.end\n.entry f\n.func f vars=3 regs=7\nret r0\n.end\n";
    let parts = [
        ".noplaceholder",
        ".class C0 size=9",
        "offset=1",
        "parent=C1 standalone",
        ".func main vars=3 regs=7",
    ];
    assert_contains(&text(&format!("{source}{MAIN}")), &parts);
}

#[test]
fn shared_and_unused_strings_get_names() {
    let text = text(
        ".string s, \"a\\0b\"\n.string unused, \"\"\n.func main\nldstr r0, \"x\"\nldstr r0, s\nldstr r0, s\nret r0\n.end",
    );
    assert_contains(
        &text,
        &[
            ".string s0, \"a\\x00b\"",
            ".string s1, \"\"",
            "ldstr r0, \"x\"",
            "ldstr r0, s0",
        ],
    );
}

#[test]
fn mistakes_in_classes() {
    let errors = |source: &str| error_list(&format!(".target wacc\n{source}\n{MAIN}"));
    assert_eq!(errors(".class A parent=A\n.end"), ["2:cycle"]);
    assert_eq!(
        errors(".class A\n.field x\n.field x\n.end"),
        ["4:duplicate"]
    );
    assert_eq!(errors(".class A\n.method m\n.end"), ["3:undefined"]);
    assert_eq!(errors(".class A\n.field x width=2\n.end"), ["3:invalid"]);
    assert_eq!(errors(".class A size=4\n.field x\n.end"), ["3:invalid"]);
    assert_eq!(errors(".class A\n.field x offset=65535\n.end"), ["2:limit"]);
    assert_eq!(errors(".field x"), ["2:misplaced"]);
    let two = ".class A\n.method m, main\n.end\n.class B\n.method n, main\n.method m, main\n.end\n";
    assert_eq!(
        errors(&format!("{two}.func f\nvcall r0, m, r0\nret r0\n.end")),
        ["10:mismatch"]
    );
}

#[test]
fn calls_are_checked_across_files() {
    let text = errors(&[
        ".target wacc\n.func f args=2\nret r0\n.end",
        ".func main\ncall r0, f, r0\nret r0\n.end",
    ]);
    assert_contains(
        &text,
        &[
            "`f` takes 2 arguments, but this call passes 1",
            "1.s:2:1",
            "0.s:2:1",
        ],
    );
}

#[test]
fn a_finished_file_cannot_be_linked_or_left_open() {
    let binary = input(&project("tests/vectors/wacc/empty.waccc"));
    let refused = bcasm::link(&[binary.clone(), binary], &Options::new()).unwrap_err();
    assert_contains(&refused.to_string(), &["has no symbols", "`-c`"]);
    let open = link(
        &[".target wacc\n.func main\ncall r0, f\nret r0\n.end"],
        &Options::new().partial(true),
    );
    assert_contains(
        &open.unwrap_err().to_string(),
        &["cannot leave an import open"],
    );
}
