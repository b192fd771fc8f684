//! Merging, access and `--gc`.

use bcasm::{Input, Options};

use super::*;

fn sources(texts: &[&str]) -> Vec<Input> {
    let text = |text: &str| source(&text.replace(" / ", "\n"));
    texts
        .iter()
        .enumerate()
        .map(|(n, own)| Input::new(format!("{n}.s"), text(own)))
        .collect()
}

fn object(source: &Input) -> Input {
    Input::new(
        "x.bco",
        ok(bcasm::assemble(source, &Options::new())).bytes(),
    )
}

#[test]
fn vectors_give_their_bytes_or_errors() {
    let with_library = |name: &str| {
        bcasm::link(
            &[vector("link/lib"), vector(&format!("link/{name}"))],
            &Options::new(),
        )
    };
    assert_eq!(
        ok(with_library("app")).bytes(),
        include_bytes!("../../vectors/wickit/linked.opp")
    );
    for (name, words) in [
        ("private", "`util.seed` is private"),
        ("duplicate", "`util.next` is defined twice"),
        ("unresolved", "undefined name `util.missing`"),
    ] {
        assert_contains(&with_library(name).unwrap_err().to_string(), &[words, name]);
    }
}

#[test]
fn sources_objects_and_binaries_give_the_same_bytes() {
    let inputs =
        ["text.s", "app.s"].map(|name| input(&project(&format!("examples/wickit/linking/{name}"))));
    let binary = |own: &Input| {
        Input::new(
            "x.opp",
            ok(bcasm::link(
                std::slice::from_ref(own),
                &Options::new().partial(true),
            ))
            .bytes(),
        )
    };
    for options in [Options::new(), Options::new().gc(true)] {
        let whole = ok(bcasm::link(&inputs, &options));
        assert_eq!(run(&whole, b"").text(), "**linked**\n");
        assert_eq!(
            ok(bcasm::link(&inputs.each_ref().map(object), &options)).bytes(),
            whole.bytes()
        );
        assert_eq!(
            ok(bcasm::link(&inputs.each_ref().map(binary), &options)).bytes(),
            whole.bytes()
        );
        assert_contains(&disassembly(&whole), &["rule: String private"]);
    }
    let archive = Input::new(
        "text.bca",
        ok(bcasm::archive(&inputs[..1], &Options::new())),
    );
    assert_eq!(
        run(
            &ok(bcasm::link(&[inputs[1].clone(), archive], &Options::new())),
            b""
        )
        .text(),
        "**linked**\n"
    );
}

#[test]
fn private_paths_are_closed_to_other_files() {
    let library = ".namespace inner private / .global x / .end / .global secret / .local secret
        .template A / .constructor private / return / .end / .end
        .template B / .switch / .case open() / return / .end / .case shut(Int) private / return / .end / .end / .end
        .template C / .switch private / .case open() / return / .end / .end / .end";
    let linked = |declarations: &str, code: &str| {
        let inputs = sources(&[
            library,
            &format!(".init / {code} / return / .end / {declarations}"),
        ]);
        bcasm::link(&inputs, &Options::new())
    };
    for code in [
        "const inner.x",
        "const secret",
        "new / invokecon A",
        "new / invokecon B",
        "new / invokecon C.open",
    ] {
        let errors = linked("", code).unwrap_err();
        let places: Vec<_> = errors
            .iter()
            .map(|error| (error.code(), error.file(), error.line()))
            .collect();
        assert_eq!(
            places,
            [("private", Some("1.s"), Some(3 + code.matches('/').count()))],
            "{code}"
        );
    }
    ok(linked(
        "",
        "new / invokecon B.open / satisfies A / const . / getprop secret",
    ));
    ok(linked(".namespace inner private / .end", "const inner.x"));
    for (declarations, words) in [
        (".namespace inner / .end", "is public here"),
        (".global secret", "even if it is private"),
    ] {
        assert_contains(
            &linked(declarations, "nop").unwrap_err().to_string(),
            &[words],
        );
    }
}

#[test]
fn a_faulty_binary_is_blamed_at_its_own_offset() {
    let errors = bcasm::link(
        &[vector("hello"), vector("invalid/underflow")],
        &Options::new(),
    )
    .unwrap_err();
    let error = errors.iter().next().unwrap();
    assert!(error.file().unwrap().ends_with("underflow.opp"));
    assert_eq!(error.offset(), Some(36));
}

#[test]
fn gc_keeps_what_a_name_can_reach() {
    let declarations = ".namespace n / .global read = 1 / .global asked = 2 / .global unread = \"gone\" / .global set
        .func `operator+`(x: Int) -> Int / load x / vreturn / .end / .func uncalled() / const 0.25 / vreturn / .end / .end
        .contract Asks / .prop asked: Int / .end / .contract Unused / .end";
    let code = [
        print("const n / getprop read"),
        print("const n / satisfies Asks"),
        print("const n / iconst 3 / add"),
        "const n / store 0 / load 0 / null / setprop set".to_owned(),
    ];
    let collected = ok(link(
        &[&program(declarations, &code.concat())],
        &Options::new().gc(true),
    ));
    assert_eq!(run(&collected, b"").success().text(), "1\ntrue\n3\n");
    let text = disassembly(&collected);
    for gone in ["unread", "gone", "uncalled", "0.25", "Unused"] {
        assert!(!text.contains(gone), "{gone} in:\n{text}");
    }
}

#[test]
fn gc_does_not_change_what_vectors_do() {
    for path in files("tests/vectors/wickit", "stdout") {
        let collected = ok(bcasm::link(
            &[input(&path.with_extension("opp"))],
            &Options::new().gc(true),
        ));
        assert_eq!(
            run(&collected, b"").stdout,
            std::fs::read(&path).unwrap(),
            "{}",
            path.display()
        );
    }
}

#[test]
fn every_command_that_runs_takes_its_entry_point_from_an_archive() {
    let scratch = Scratch::new();
    scratch.write("app.s", program("", ""));
    scratch.write(
        "lib.s",
        ".target wickit\n.func go() -> Int\niconst 7\nvreturn\n.end\n",
    );
    scratch.bcasm(&["ar", "lib.s"]).success();
    assert_eq!(
        scratch
            .bcasm(&["--run", "--entry", "go", "app.s", "lib.bca"])
            .status,
        7
    );
    let debugged = scratch.bcasm_with(
        &["debug", "--entry", "go", "app.s", "lib.bca"],
        b"list\nrun\n",
    );
    assert_contains(&debugged.text(), &["iconst 7", "status 7"]);
}

#[test]
fn the_map_and_another_entry_point() {
    let scratch = Scratch::new();
    scratch.write(
        "a.s",
        program(
            ".namespace n / .func go() -> Int / iconst 7 / vreturn / .end / .end",
            "",
        ),
    );
    assert_eq!(
        scratch
            .bcasm(&["--run", "--gc", "--entry", "n.go", "a.s"])
            .status,
        7
    );
    let missing = scratch.bcasm(&["--run", "--entry", "n.stop", "a.s"]);
    assert_eq!(
        (missing.status, missing.stderr.contains("`n.stop`")),
        (70, true)
    );
    scratch.bcasm(&["a.s", "--gc", "--map", "a.map"]).success();
    let map = String::from_utf8(scratch.read("a.map")).unwrap();
    assert_contains(
        &map,
        &[
            "declaration\t0\t6\ta.s\tmain\n",
            "function\t-\t10\ta.s\tn.go\n",
            "declaration\t-\t8\ta.s\tn\n",
        ],
    );
}

#[test]
fn backtraces_follow_widened_code() {
    let padding: String = (0..300).map(|n| format!(".const {n}\n")).collect();
    let scratch = Scratch::new();
    scratch.write("a.s", source(&padding)).write(
        "b.s",
        program("", "const 1.5 / const 2.5 / null / getprop x"),
    );
    assert_contains(
        &scratch.bcasm(&["--run", "a.s", "b.s"]).stderr,
        &["`null` has no property `x`", "main at b.s:6"],
    );
}
