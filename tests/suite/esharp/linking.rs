//! Linking sources, objects and finished files.

use super::*;

fn vector(name: &str) -> Input {
    input(&project(&format!("tests/vectors/esharp/link/{name}.esbin")))
}

fn object(name: &str, text: &str) -> Input {
    Input::new(
        name,
        ok(bcasm::assemble(
            &Input::new("unit.s", text),
            &Options::new(),
        ))
        .bytes(),
    )
}

fn text_of(program: &Program) -> String {
    round_trip("linked.esbin", program.bytes(), &Options::new())
}

#[track_caller]
fn link_errors(inputs: &[Input]) -> String {
    bcasm::link(inputs, &Options::new())
        .unwrap_err()
        .to_string()
}

#[test]
fn the_vectors_link_exactly_as_binaries_sources_and_objects() {
    let expected = std::fs::read(project("tests/vectors/esharp/link/linked.esbin")).unwrap();
    let binaries = [vector("app"), vector("lib")];
    let texts = binaries
        .each_ref()
        .map(|binary| ok(bcasm::disassemble(binary, &Options::new())));
    let sources = texts.each_ref().map(|text| Input::new("unit.s", &text[..]));
    let objects = texts.each_ref().map(|text| object("unit.bco", text));
    let archive = Input::new(
        "lib.bca",
        ok(bcasm::archive(&objects[1..], &Options::new())),
    );
    for inputs in [[archive, vector("app")], binaries, sources, objects] {
        assert_eq!(ok(bcasm::link(&inputs, &Options::new())).bytes(), expected);
    }
}

#[test]
fn a_declaration_stays_once_until_it_is_defined() {
    let declares = source(".declare f(A) -> u8");
    let open = ok(link(&[&declares, &declares], &Options::new()));
    assert_eq!(text_of(&open).matches(".declare").count(), 1);
    let method = source(".class A\n.func f(A) -> u8\nldc 1: u8\nvret u8\n.end\n.end");
    let inputs = [binary("open.esbin", &open), Input::new("a.s", method)];
    assert!(!text_of(&ok(bcasm::link(&inputs, &Options::new()))).contains(".declare"));
}

#[test]
fn faults_between_files_name_both() {
    let library = source(".func f(i64)\nret\n.end");
    let finished = || binary("lib.esbin", &build(&library));
    assert_contains(
        &errors(&[&source(".declare f(i32)"), &library]),
        &["(i32)", "0.s:2", "1.s:2"],
    );
    assert_contains(
        &errors(&[&main_with("ldc 1 / call f"), &library]),
        &["`i64`", "0.s:4", "1.s:2"],
    );
    assert_contains(
        &errors(&[&library, &library]),
        &["defined twice", "0.s:2", "1.s:2"],
    );
    assert_contains(
        &errors(&[&main_with("call f"), &format!("{library}.local f")]),
        &["local"],
    );
    let declares = binary("app.esbin", &build(&source(".declare f")));
    assert_contains(
        &link_errors(&[declares, finished()]),
        &["declared as", "app.esbin", "lib.esbin"],
    );
    let calls = ok(link(&[&main_with("call ff / .import ff")], &unverified()));
    let undefined = link_errors(&[finished(), binary("app.esbin", &calls)]);
    assert_contains(
        &undefined,
        &["undefined function `ff`", "app.esbin", "did you mean `f`"],
    );
}

#[test]
fn an_index_cannot_stray_into_the_next_input() {
    let stray = binary(
        "stray.esbin",
        &ok(link(&[&main_with("ldc #1")], &unverified())),
    );
    let errors = bcasm::link(&[stray, vector("lib")], &Options::new()).unwrap_err();
    assert_contains(
        &errors.to_string(),
        &["there is no constant 1", "stray.esbin"],
    );
    assert_eq!(errors.iter().next().unwrap().offset(), Some(69));
}

#[test]
fn local_names_are_kept_apart_and_equal_strings_are_not_touched() {
    let unit = |entry: &str, number: u8, then: &str| {
        source(&format!(
            ".local own, Box, g\n.class Box\n.end\n.global g: Box\n\
             .func own(Box)\nldc \"own\"\ncall host.print\nldc {number}\ncall host.print\nret\n.end\n\
             .func {entry}\nldc bytes(): Box\ncall own\n{then}\nret\n.end"
        ))
    };
    let (first, second) = (unit("main", 1, "call other"), unit("other", 2, ""));
    for gc in [false, true] {
        let program = ok(link(&[&first, &second], &Options::new().gc(gc)));
        assert_eq!(run(&program, b"").text(), "own1own2");
        assert_contains(
            &text_of(&program),
            &[".func own$1(Box$1)", ".func own$2(Box$2)"],
        );
    }
}

#[test]
fn gc_keeps_what_is_named() {
    let text = source(
        ".class Base\n.field x: function(named)\n.end\n.class Gone\n.end\n\
         .class Kept parent=Base\n.func Kept#used\nret\n.end\n.func Kept#gone\nret\n.end\n.end\n\
         .func named\nret\n.end\n.func hidden\nldc \"gone\"\nret\n.end\n.local hidden\n\
         .global gone: i8\n.func main\ncall Kept#used\nret\n.end",
    );
    let program = text_of(&ok(link(&[&text], &Options::new().gc(true))));
    assert_contains(
        &program,
        &[".class Base", ".class Kept", "Kept#used", ".func named"],
    );
    assert!(
        !program.to_lowercase().contains("gone") && !program.contains("hidden"),
        "{program}"
    );
    let library = text_of(&ok(link(&[&text], &Options::new().gc(true).partial(true))));
    assert_contains(&library, &[".class Gone", "Kept#gone", ".global gone"]);
    assert!(!library.contains("hidden"), "{library}");
}

#[test]
fn the_map_lists_what_stayed_and_what_went() {
    let scratch = Scratch::new();
    scratch.copy("examples/esharp/linking", ".");
    scratch
        .bcasm(&["app.s", "geometry.s", "--gc", "--map", "app.map"])
        .success();
    let map = String::from_utf8(scratch.read("app.map")).unwrap();
    let (kept, removed) = map.split_once("# removed").unwrap();
    assert_contains(
        kept,
        &["function\t1\t25\tapp.s\tmain\n", "geometry.s\thelper$2\n"],
    );
    assert_contains(
        removed,
        &[
            "geometry.circumference",
            "constant\t-\t15\tgeometry.s\t3.14159",
        ],
    );
}

#[test]
fn only_a_real_link_resets_the_layout() {
    let odd = main_with("nop") + ".header reserved=[1, 2, 3, 4]\n.layout\n.byte 9\n.end\n";
    let alone = ok(bcasm::link(&[object("odd.bco", &odd)], &Options::new()));
    assert_eq!((alone.bytes()[23], alone.bytes()[36]), (1, 9));
    let joined = ok(link(&[&odd, &source("")], &Options::new()));
    assert_eq!(joined.bytes(), build(&main_with("nop")).bytes());
}

#[test]
fn too_many_constants_name_the_table_the_limit_and_the_inputs() {
    let unit = |count: usize| source(&format!(".pool\n.rept {count}\n.const 0\n.endr\n.end"));
    let half = build(&unit(32_768));
    let mut inputs = vec![binary("a.esbin", &half), binary("b.esbin", &half)];
    ok(bcasm::link(&inputs, &Options::new()));
    inputs.push(Input::new("c.s", unit(1)));
    let parts = [
        "constant table",
        "65537",
        "65536",
        "a.esbin (32768)",
        "c.s (1)",
    ];
    assert_contains(&link_errors(&inputs), &parts);
}
