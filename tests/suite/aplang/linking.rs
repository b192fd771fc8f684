//! Programs of several files.

use std::fs;

use bcasm::{Input, Options, Program};

use super::{in_main, source, text_of};
use crate::support::{self, Scratch, assert_contains, input, ok, project};

fn inputs(texts: &[&str]) -> Vec<Input> {
    texts
        .iter()
        .enumerate()
        .map(|(number, text)| Input::new(format!("{number}.s"), source(text)))
        .collect()
}

/// Links the sources, and their objects too, which must give the same bytes.
#[track_caller]
fn link(texts: &[&str], options: &Options) -> Program {
    let object = |input: &Input| {
        Input::new(
            "unit.bco",
            ok(bcasm::assemble(input, &Options::new())).bytes(),
        )
    };
    let (program, objects) = (
        ok(bcasm::link(&inputs(texts), options)),
        inputs(texts).iter().map(object).collect::<Vec<_>>(),
    );
    assert_eq!(program.bytes(), ok(bcasm::link(&objects, options)).bytes());
    program
}

#[track_caller]
fn output(texts: &[&str]) -> String {
    let [whole, collected] =
        [false, true].map(|gc| support::run(&link(texts, &Options::new().gc(gc)), b"").success());
    assert_eq!(whole, collected);
    whole.text()
}

#[track_caller]
fn errors(texts: &[&str]) -> String {
    bcasm::link(&inputs(texts), &Options::new())
        .expect_err("the link should fail")
        .to_string()
}

const LIBRARY: &str = ".global geo.origin: geo.Point\n.class geo.Point\n.field x: i64 = 6\n\
                       .method copy() -> geo.Point\nnew geo.Point\nreturn\n.end\n.class Tag\n.end\n.end\n";

#[test]
fn the_vector_links_to_its_bytes() {
    let path = |name: &str| project(&format!("tests/vectors/aplang/link/{name}.apvm"));
    let program = ok(bcasm::link(
        &[input(&path("lib")), input(&path("app"))],
        &Options::new(),
    ));
    assert!(program.bytes() == fs::read(path("linked")).unwrap());
}

#[test]
fn types_are_found_in_other_files_and_through_their_supers() {
    let app = ".package geo\n.class Mine parent=geo.Point\n.end\n".to_owned()
        + &in_main(
            "new Mine\ncall Mine.copy()\ndup\nput geo.origin\nget geo.Point.x\ncall print(i64)\nnew geo.Point.Tag\ncall print(Any)",
        );
    assert_eq!(output(&[LIBRARY, &app]), "6<geo.Point.Tag>");
    assert_eq!(output(&[&app, LIBRARY]), "6<geo.Point.Tag>");
}

#[test]
fn another_file_can_take_the_place_of_a_host_function() {
    let own = ".method getByte() -> f32\nconst 2: f32\nreturn\n.end";
    assert_eq!(
        output(&[&in_main("call getByte() -> f32\ncall print(f32)"), own]),
        "2.0"
    );
}

#[test]
fn local_names_do_not_clash() {
    let file = |name: &str, value: u8| {
        format!(
            ".local p.x, f, A\n.global p.x: i32 = {value}\n.class A\n.end\n.method f(A)\nget p.x\ncall print(i32)\n.end\n\
             .method {name}()\nnew A\ncall f\n{}\n.end\n",
            if name == "main" { "call other()" } else { "" }
        )
    };
    assert_eq!(output(&[&file("main", 1), &file("other", 2)]), "12");
}

#[test]
fn link_errors_show_their_places() {
    let user = |code: &str| ".package geo\n".to_owned() + &in_main(code);
    assert_contains(
        &errors(&[LIBRARY, &user("call geo.Point.copy(i8)")]),
        &["1.s:4", "there is method `geo.Point.copy()`"],
    );
    assert_contains(
        &errors(&[LIBRARY, &user("new geo.Point.Tog")]),
        &["1.s:4", "mean `Tag`"],
    );
    assert_contains(
        &errors(&[LIBRARY, &user("get geo.origin: i8")]),
        &["1.s:4", "0.s:2", "holds `geo.Point`"],
    );
    assert_contains(
        &errors(&[LIBRARY, &user("get geo.origin\nifeq L\nL:")]),
        &["1.s:5", "found an object"],
    );
    assert_contains(
        &errors(&[LIBRARY, &in_main("new geo.Point")]),
        &["1.s:3", "there is package `geo`"],
    );
    assert_contains(
        &errors(&[&in_main(""), &in_main("")]),
        &["`main()` is defined twice", "0.s:2", "1.s:2"],
    );
    assert_contains(
        &errors(&[".local f\n.method f()\n.end", &in_main("call f()")]),
        &["local to another file"],
    );
}

#[test]
fn a_partial_link_can_be_finished_later() {
    let app = ".package geo\n".to_owned()
        + &in_main("new geo.Point\nget geo.Point.x: i64\ncall show(i64)");
    let show = ".method show(i64)\nload r0\ncall print(i64)\n.end";
    let partial = link(&[&app, show], &Options::new().partial(true).gc(true));
    let rest = [
        inputs(&[LIBRARY]).remove(0),
        Input::new("partial.apvm", partial.bytes()),
    ];
    assert_eq!(
        support::run(&ok(bcasm::link(&rest, &Options::new())), b"").text(),
        "6"
    );
}

#[test]
fn gc_keeps_overrides_and_initialisers_and_drops_the_rest() {
    let text = ".global idle: i32 = 1\n.init noisy: i8\nconst 1: i8\ndup\ncall print(i8)\n.end\n\
                .class A\n.method m()\n.end\n.method never()\nconst \"dead\"\n.end\n.end\n\
                .class Mixin\n.init loud: i8\nconst 2: i8\ndup\ncall print(i8)\n.end\n.method m()\nconst 3\ncall print(i32)\n.end\n.end\n\
                .class B parent=[Mixin, A]\n.end\n.class Unused parent=A\n.method m()\n.end\n.end\n"
        .to_owned()
        + &in_main("new B\ncall A.m");
    assert_eq!(output(&[&text]), "123");
    let kept = text_of(link(&[&text], &Options::new().gc(true)).bytes());
    for gone in ["idle", "never", "dead", "Unused"] {
        assert!(!kept.contains(gone), "{kept}");
    }
}

#[test]
fn archive_members_start_first_and_the_map_names_what_went() {
    let scratch = Scratch::new();
    scratch.write(
        "lib.s",
        source(".global base: i32 = 40\n.method spare()\n.end"),
    );
    scratch.write("app.s", source(".init sum: i32\nget base\nconst 2\nadd i32\n.end\n.method main() -> i32\nget sum\nreturn\n.end"));
    scratch.bcasm(&["ar", "lib.s", "-o", "lib.bca"]).success();
    scratch
        .bcasm(&[
            "app.s", "lib.bca", "--gc", "--map", "app.map", "-o", "app.apvm",
        ])
        .success();
    assert_eq!(scratch.bcasm(&["--run", "app.apvm"]).status, 42);
    let map = String::from_utf8(scratch.read("app.map")).unwrap();
    assert_contains(
        &map,
        &[
            "field\t0\t10\tlib.bca(",
            "# removed by --gc\nmethod\t-\t12\t",
            "spare()",
        ],
    );
}

#[test]
fn a_full_pool_names_the_table_and_the_inputs() {
    let with_constants = |high: u8| {
        let constants = (0..40_000u16).flat_map(|low| [2, 0, high, (low >> 8) as u8, low as u8]);
        let bytes: Vec<_> = b"APLA\x9c\x40"
            .iter()
            .copied()
            .chain(constants)
            .chain([0; 8])
            .collect();
        Input::new(format!("{high}.apvm"), bytes)
    };
    let errors = bcasm::link(&[with_constants(0), with_constants(1)], &Options::new()).unwrap_err();
    assert_contains(
        &errors.to_string(),
        &["constant pool would have 80000", "65535", "1.apvm (40000)"],
    );
}

#[test]
fn code_that_outgrows_its_limit_is_refused() {
    let crowd: String = (0..256)
        .map(|number| format!(".const c{number}, {number}\n"))
        .collect();
    let full = in_main(".rept 21000\nconst r0, \"a\"\n.endr");
    assert_contains(
        &errors(&[&crowd, &full]),
        &["84000 bytes", "widened operands in `main()`"],
    );
}
