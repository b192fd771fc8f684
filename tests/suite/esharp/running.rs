//! The VM.

use bcasm::RunOptions;

use super::*;

#[track_caller]
fn value(instructions: &str) -> String {
    output(&format!("{instructions} / call host.print"))
}

fn limited(text: &str, set: impl FnOnce(&mut bcasm::Limits)) -> Ran {
    let mut options = RunOptions::default();
    set(&mut options.limits);
    run_with(&build(text), b"", &options)
}

#[test]
fn edge_arithmetic_is_defined() {
    for (ty, bits) in [("i8", 8), ("i16", 16), ("i32", 32), ("i64", 64)] {
        let min = -(1i128 << (bits - 1));
        assert_eq!(
            value(&format!("ldc {min}: {ty} / ldc -1: {ty} / div {ty}")),
            min.to_string()
        );
        assert_eq!(
            value(&format!("ldc {min}: {ty} / dec {ty}")),
            (-min - 1).to_string()
        );
    }
    assert_eq!(
        value("ldc 0: u64 / dec u64 / ldc 2: u64 / div u64"),
        i64::MAX.to_string()
    );
    assert_eq!(value("ldc -7 / ldc 2 / div i32"), "-3");
    assert_eq!(value("ldc -1.0 / ldc 0.0 / div f64"), "-inf");
    assert_eq!(value("ldc 0.1: f32 / inc f32"), "1.1");
    assert_eq!(value("ldc 1e21"), "1000000000000000000000");
    assert_eq!(value("ldc 1e10 / cast f64, i16"), "32767");
    assert_eq!(value("ldc nan / cast dyn, u8"), "0");
    assert_eq!(value("ldc -1: i8 / cast i8, u32"), "4294967295");
}

#[test]
fn traps_keep_the_output_and_exit_with_70() {
    let cases = [
        (
            "ldc 1 / ldc 0 / div i32",
            "trap: division by zero\n  in main, at position 12\n",
        ),
        ("ldc \"a\" / cast dyn, i32", "cannot cast `[i8]` to `i32`"),
        ("ldc 1 / cast dyn, [u8]", "cannot cast `i32` to `[u8]`"),
        (
            "ldc bytes(): A / cast dyn, data(A)",
            "cannot cast `A` to `data(A)`",
        ),
        (
            "ldc [1]: [i16] / call host.println",
            "cannot print a value of type `[i16]`",
        ),
    ];
    for (instructions, report) in cases {
        let ran = run(
            &build(&main_with(&format!(
                "ldc 5 / call host.print / {instructions}"
            ))),
            b"",
        );
        assert_eq!((ran.status, ran.text().as_str()), (70, "5"));
        assert_contains(&ran.stderr, &[report]);
    }
}

#[test]
fn a_trap_shows_the_source_lines_of_its_calls() {
    let scratch = Scratch::new();
    let text = ".func main\ncall A#m\nret\n.end\n.class A\n.func A#m\nldc 1\nldc 0\ndiv i32\nret\n.end\n.end";
    let ran = scratch.write("t.s", source(text)).bcasm(&["--run", "t.s"]);
    assert_contains(&ran.stderr, &["0: A#m at t.s:10:1", "1: main at t.s:3:1"]);
}

#[test]
fn a_trace_shows_typed_values_under_their_names() {
    let scratch = Scratch::new();
    scratch.write(
        "t.s",
        main_with("ldc 260: u32 / cast u32, u8 / pop low / push dyn, low"),
    );
    let ran = scratch.bcasm(&["--run", "--trace", "t.s"]).success();
    assert_contains(
        &ran.stderr,
        &["stack0 = 260: u32", "low = 4: u8", "push dyn, low"],
    );
}

#[test]
fn the_1025th_frame_traps() {
    let text = main_with("ldc '.': u8 / call host.putc / call main");
    let ran = limited(&text, |_| {});
    assert_eq!((ran.status, ran.stdout.len()), (70, 1024));
    assert_eq!(
        limited(&text, |limits| limits.depth = Some(3)).text(),
        "..."
    );
}

#[test]
fn the_step_limit_stops_exponential_calls() {
    let level = |n| format!(".func f{n}\ncall f{0}\ncall f{0}\nret\n.end\n", n + 1);
    let levels: String = (0..60).map(level).collect();
    let text = main_with("call f0") + &levels + ".func f60\nret\n.end\n";
    let ran = limited(&text, |limits| limits.steps = Some(10_000));
    assert_eq!(ran.status, 70);
    assert_contains(&ran.stderr, &["step limit"]);
}

#[test]
fn steps_count_instructions_and_long_strings() {
    let status = |text: &str, steps| limited(text, |limits| limits.steps = Some(steps)).status;
    let short = main_with("ldc \"a\" / call host.print");
    assert_eq!((status(&short, 2), status(&short, 3)), (70, 0));
    let long = short.replace("\"a\"", &format!("\"{}\"", "a".repeat(1024)));
    assert_eq!((status(&long, 6), status(&long, 7)), (70, 0));
}

#[test]
fn values_and_frames_count_as_memory() {
    let text = main_with("ldc 1 / pop / ldc 2");
    assert_eq!(limited(&text, |limits| limits.memory = Some(64)).status, 0);
    assert_contains(
        &limited(&text, |limits| limits.memory = Some(63)).stderr,
        &["out of memory"],
    );
    let endless = limited(&main_with("call main"), |limits| {
        (limits.depth, limits.memory) = (Some(u64::MAX), Some(1 << 20));
    });
    assert_contains(&endless.stderr, &["out of memory"]);
}

#[test]
fn a_library_verifies_but_does_not_run() {
    let cases = [
        (".func Main\nret\n.end", "there is `Main`"),
        (
            ".class A\n.func main\nret\n.end\n.end",
            "no top-level `main`",
        ),
        (".declare main", "has no code"),
        (".func main(i32)\nret\n.end", "no arguments"),
        (
            ".func main -> f32\nldc 1: f32\nvret f32\n.end",
            "nothing or an integer",
        ),
        (
            ".declare f\n.func main\nret\ncall f\n.end",
            "`f` is declared, but has no code",
        ),
    ];
    for (text, words) in cases {
        let (mut out, mut errors) = (Vec::new(), Vec::new());
        let ran =
            build(&source(text)).run(&mut &b""[..], &mut out, &mut errors, &RunOptions::default());
        assert_contains(&ran.unwrap_err().to_string(), &[words]);
    }
}
