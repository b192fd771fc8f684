//! Large, deep and endless inputs.

use bcasm::{Input, Limits, Options, RunOptions};

use super::*;

fn file(declarations: &[u8], constants: &[u8]) -> Vec<u8> {
    let lengths = [declarations, constants].map(|table| (table.len() as u32).to_le_bytes());
    [
        &[1, 0xef, 1][..],
        &[0; 16],
        &lengths.concat(),
        declarations,
        constants,
    ]
    .concat()
}

fn nested_namespaces(depth: u32) -> Vec<u8> {
    let header = |inside: u32| [[1, 0, 1, 0], (8 * inside).to_le_bytes()].concat();
    file(
        &(0..depth).rev().flat_map(header).collect::<Vec<_>>(),
        b"\0\x01\0n",
    )
}

fn refusal(bytes: Vec<u8>) -> (String, Option<usize>) {
    let errors = bcasm::verify(&Input::new("x.opp", bytes), &Options::new()).unwrap_err();
    let error = errors.iter().next().unwrap();
    (error.message().to_owned(), error.offset())
}

fn run_limited(text: &str, limit: impl Fn(&mut Limits)) -> Ran {
    let (program, mut options) = (build(text), RunOptions::default());
    limit(&mut options.limits);
    let ran = run_with(&program, b"", &options);
    options.plain = true;
    assert_eq!(ran, run_with(&program, b"", &options));
    ran
}

#[test]
fn deep_namespaces_are_refused() {
    let text = source(&(".namespace n\n".repeat(100_000) + &".end\n".repeat(100_000)));
    assert_eq!(error_list(&text)[0], "258:limit");
    let expected = (
        "declarations nest more than 256 deep".to_owned(),
        Some(27 + 256 * 8),
    );
    assert_eq!(refusal(nested_namespaces(100_000)), expected);
    round_trip("x.opp", &nested_namespaces(256), &Options::new());
    let scratch = Scratch::new();
    scratch
        .write("x.opp", nested_namespaces(256))
        .bcasm(&["dump", "x.opp"])
        .success();
}

#[test]
fn deep_types_are_refused_or_named() {
    let nested = |depth| {
        source(&format!(
            ".global x: {}Int{}",
            "Array<".repeat(depth),
            ">".repeat(depth)
        ))
    };
    assert_contains(&disassembly(&build(&nested(99))), &[".const t"]);
    for depth in [100, 100_000] {
        assert_eq!(error_list(&nested(depth)), ["2:limit"]);
    }
    // Written out, the last of these would have 2^3000 parts.
    let chain = (1..3000).map(|n| format!(".const t{n}, type({{a: #t{0}, b: #t{0}}})\n", n - 1));
    let text = source(&format!(
        ".const t0, type(Int)\n{}.global x: #t2999",
        chain.collect::<String>()
    ));
    assert!(disassembly(&build(&text)).len() < 1 << 20);
}

#[test]
fn huge_lengths_allocate_nothing() {
    let mut table = file(&[], &[]);
    table[19..23].fill(0xff);
    assert_eq!(refusal(table).1, Some(27));
    assert_eq!(refusal(file(&[], b"\x01\xff\xff\xff\xff")).1, Some(32));
    assert_eq!(
        refusal(file(b"\x01\0\x01\0\xff\xff\xff\xff", &[])).1,
        Some(35)
    );
    assert_eq!(
        refusal(file(&[], b"\x03\xff\xff\xff\xff\xff\xff")).1,
        Some(28)
    );
    let shared = [
        file(&[], &b"\x03\0\0\0\0\xff\xff".repeat(60_000)),
        vec![0; 0xffff],
    ]
    .concat();
    assert_contains(&refusal(shared).0, &["same bytes too many times"]);
}

#[test]
fn a_long_string_used_often_is_printed_once() {
    let text = program(
        &format!(".const s, \"{}\"", "x".repeat(30_000)),
        &"const s / store 0\n".repeat(2000),
    );
    assert!(disassembly(&build(&text)).len() < 100_000);
}

#[test]
fn cascading_branches_all_widen() {
    // The last jump is out of reach, and each one that grows pushes another's label out.
    let jumps: String = (0..80).map(|n| format!("goto L{n}\n")).collect();
    let labels: String = (0..80).map(|n| format!("L{n}: nop\n")).collect();
    let size = |padding| {
        let built = build(&source(&format!(
            ".init\n{jumps}{}{labels}return\n.end",
            "nop\n".repeat(padding)
        )));
        assert!(!disassembly(&built).contains("wide"));
        built.bytes().len()
    };
    assert_eq!(size(17) - size(16), 1 + 80);
    let far = (0..5000)
        .map(|n| format!("L{n}: goto L{}\n", n + 1))
        .collect::<String>();
    assert_eq!(
        run(
            &build(&program("", &format!("{far}L5000: iconst 3 / vreturn"))),
            b""
        )
        .status,
        3
    );
}

#[test]
fn a_function_that_is_too_long_is_named() {
    let text = |nops| {
        source(&format!(
            ".init\n.rept {nops}\n.byte 0, 0, 0, 0, 0\n.endr\n.byte 0, 0, 0, 0\nreturn\n.end"
        ))
    };
    assert_eq!(build(&text(13106)).bytes().len(), 27 + 7 + 65535);
    assert_eq!(error_list(&text(13107)), ["2:limit"]);
}

#[test]
fn more_functions_than_one_initialiser_can_store() {
    let functions: String = (0..7400)
        .map(|n| format!(".func f{n}()\niconst {n}\nvreturn\n.end\n"))
        .collect();
    let built = build(&program(
        &functions,
        &(print("const f0 / invoke") + &print("const f7399 / invoke")),
    ));
    assert_eq!(run(&built, b"").text(), "0\n7399\n");
    assert!(!disassembly(&built).contains(".init"));
}

#[test]
fn the_constant_table_overflows_by_name() {
    let numbers = |range: std::ops::Range<u32>| {
        range
            .flat_map(|n| [&[4][..], &n.to_le_bytes()].concat())
            .collect::<Vec<_>>()
    };
    let [a, b, c] = [
        ("a.opp", 0..40_000),
        ("b.opp", 40_000..65_535),
        ("c.opp", 65_535..65_536),
    ]
    .map(|(name, range)| Input::new(name, file(&[], &numbers(range))));
    assert_eq!(
        ok(bcasm::link(&[a.clone(), b.clone()], &Options::new()))
            .bytes()
            .len(),
        27 + 5 * 65_535
    );
    let errors = bcasm::link(&[a, b, c], &Options::new())
        .unwrap_err()
        .to_string();
    assert_contains(
        &errors,
        &[
            "constant table",
            "65536 entries",
            "65535",
            "a.opp (40000)",
            "c.opp (1)",
        ],
    );
    let text: String = (0..65_536).map(|n| format!(".const {n}\n")).collect();
    assert_eq!(error_list(&source(&text)), ["65537:limit"]);
}

#[test]
fn every_step_limit_stops_both_ways_alike() {
    let text = std::fs::read_to_string(project("examples/wickit/vectors.s")).unwrap();
    let stopped = (0..)
        .take_while(|&steps| run_limited(&text, |limits| limits.steps = Some(steps)).status == 70);
    assert!(stopped.count() > 100);
}

#[test]
fn garbage_is_reclaimed_and_live_data_is_limited() {
    let cycles = |next: &str| {
        let code = format!(
            "iconst 20000 / store 0 / again: / new / store 2 / load 2 / load {next} / setprop next
            load 2 / store 1 / load 0 / dec / dup / store 0 / iconst 0 / grt / gotoif again"
        );
        run_limited(&program("", &code), |limits| limits.memory = Some(100_000))
    };
    cycles("2").success();
    assert_contains(&cycles("1").stderr, &["out of memory"]);
}

#[test]
fn endless_programs_meet_a_limit() {
    let doubling = program("", "const \"ab\" / again: / dup / add / goto again");
    assert_contains(
        &run_limited(&doubling, |limits| limits.memory = Some(1 << 20)).stderr,
        &["out of memory"],
    );
    assert_contains(
        &run_limited(&doubling, |limits| limits.steps = Some(1000)).stderr,
        &["step limit"],
    );
    let recursion = program("", "const main / invoke");
    assert_contains(
        &run_limited(&recursion, |limits| limits.depth = Some(50)).stderr,
        &["call stack"],
    );
    assert_contains(
        &run_limited(&recursion, |limits| limits.memory = Some(9000)).stderr,
        &["out of memory"],
    );
    let text = "new / dup / .lambda / const \"\" / this / add / vreturn / .end / setprop toString / getprop toString / invoke";
    assert_contains(
        &run_limited(&program("", text), |limits| limits.depth = Some(30_000)).stderr,
        &["call stack"],
    );
    let growing = program(
        ".contract Grow<T> / .prop next: Grow<Array<T>> / .end",
        "new / dup / dup / setprop next / satisfies Grow<Int>",
    );
    assert_contains(
        &run_limited(&growing, |limits| limits.steps = Some(500)).stderr,
        &["step limit"],
    );
    assert_contains(
        &run_limited(&growing, |limits| limits.memory = Some(1 << 18)).stderr,
        &["out of memory"],
    );
    assert_contains(
        &run_with(&build(&growing), b"", &RunOptions::default()).stderr,
        &["nests more than 100000"],
    );
}
