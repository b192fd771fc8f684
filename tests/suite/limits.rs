//! The figures in `docs/limits.md` that no other test holds to their exact values.

use bcasm::{Options, RunOptions};

use crate::support::*;

#[test]
fn response_files_hold_64_mib_in_all() {
    let scratch = Scratch::new();
    scratch
        .write("a.s", wacc_main(""))
        .write("half", " ".repeat(32 << 20))
        .write("byte", " ");

    scratch.bcasm(&["a.s", "@half", "@half"]).success();
    let refused = scratch.bcasm(&["a.s", "@half", "@half", "@byte"]);
    assert_eq!(refused.status, 2);
    assert_contains(&refused.stderr, &["`byte`", "64 MiB in all"]);
}

#[test]
fn a_command_reads_10000_response_files() {
    let scratch = Scratch::new();
    scratch.write("a.s", wacc_main("")).write("empty", "");
    let with_files = |count: usize| {
        scratch.write("list", "@empty\n".repeat(count - 1));
        scratch.bcasm(&["a.s", "@list"])
    };

    with_files(10_000).success();
    assert_contains(&with_files(10_001).stderr, &["10000 such files"]);
}

#[test]
fn blocks_nest_300_deep() {
    // The function is a block too.
    let source = |depth: usize| {
        let opening = ".lambda\n".repeat(depth - 1);
        let closing = "return\n.end\n".repeat(depth);
        format!(".target wickit\n.func main()\n{opening}{closing}")
    };

    build(&source(300));
    assert_contains(&errors(&[&source(301)]), &["300"]);
}

#[test]
fn a_line_nests_600_deep() {
    let source = |depth: usize| {
        let opening = "(".repeat(depth);
        let closing = ")".repeat(depth);
        wacc_main(&format!("const r0, {opening}1{closing}"))
    };

    build(&source(600));
    assert_eq!(error_list(&source(601)), ["3:limit"]);
}

#[test]
fn later_constants_get_8_passes() {
    // Each constant is defined only once a pass has found the next.
    let source = |levels: usize| {
        let mut text = wacc_main("");
        for level in 0..levels {
            text += &format!("\n.if C{}\n.equ C{level}, 1\n.endif", level + 1);
        }
        text + &format!("\n.equ C{levels}, 1")
    };

    build(&source(7));
    assert_contains(&errors(&[&source(8)]), &["do not settle in 8 passes"]);
}

#[test]
fn warnings_are_capped() {
    // Each function can run past its end.
    let mut source = wacc_main("");
    for number in 0..100 {
        source += &format!("\n.func f{number}\nconst r0, 1\n.end");
    }

    let program = ok(link(&[&source], &Options::new()));
    assert_eq!(program.warnings().iter().count(), 50);
}

/// Checks that endless recursion stops after `depth` calls, given a program that prints a byte in
/// each.
#[track_caller]
fn assert_default_depth(source: &str, depth: usize) {
    let ran = ok(Execution::of(&build(source), b"", &RunOptions::default()));
    assert_eq!(ran.stdout.len(), depth);
    assert!(ran.outcome.trap.is_some());
}

#[test]
fn calls_nest_as_deep_as_each_format_says() {
    assert_default_depth(&wacc_main("print_char r0\ncall r0, main"), 4_000_000);
    assert_default_depth(
        ".target aplang\n.method main()\nconst 0\ncall print(i32)\ncall main\n.end",
        1_000_000,
    );
    assert_default_depth(
        ".target wickit\n.func main()\nconst host.print\niconst 0\ninvoke\n\
         const main\ninvoke\nreturn\n.end",
        1_000_000,
    );
}

#[test]
fn macros_nest_256_deep() {
    let source = |depth: usize| {
        let mut text = wacc_main("") + "\n.macro level1\n.endm";
        for level in 2..=depth {
            text += &format!("\n.macro level{level}\nlevel{}\n.endm", level - 1);
        }
        text + &format!("\nlevel{depth}")
    };

    build(&source(256));
    assert_contains(&errors(&[&source(257)]), &["more than 256 deep"]);
}

#[test]
fn incbin_reads_1_gib_even_if_none_is_used() {
    let options = Options::new().file_reader(|_| Ok(vec![0; 128 << 20]));
    let unused = |count: usize| {
        let mut source = wacc_main("");
        for number in 0..count {
            source += &format!("\n.equ C{number}, incbin(\"big\")");
        }
        link(&[&source], &options)
    };

    ok(unused(8));
    assert_contains(&unused(9).unwrap_err().to_string(), &["at most 1 GiB"]);
}

#[test]
fn comparing_strings_costs_a_sixteenth_of_joining_them() {
    // The strings differ at once, so that the test itself is quick.
    let options = Options::new().file_reader(|path| {
        let mut bytes = vec![0; 64 << 20];
        bytes[0] = u8::from(path.ends_with("a"));
        Ok(bytes)
    });
    let compare = |count: usize| {
        let strings = ".equ A, incbin(\"a\")\n.equ B, incbin(\"b\")\n".to_owned();
        let source = wacc_main(&(strings + &"const r0, A != B\n".repeat(count)));
        link(&[&source], &options)
    };

    ok(compare(64));
    assert_contains(&compare(65).unwrap_err().to_string(), &["at most 256 MiB"]);
}

#[test]
fn sizes_of_memory_are_powers_of_1024() {
    let scratch = Scratch::new();
    scratch.write("a.s", wacc_main("newarray r0, 1, SIZE"));
    let status = |size: u32, limit: &str| {
        let define = format!("SIZE={size}");
        let arguments = ["--run", "a.s", "-D", &define, "--max-memory", limit];
        scratch.bcasm(&arguments).status
    };

    // The frame and the array's header take a few bytes more.
    for (limit, bytes) in [("64K", 64 << 10), ("1M", 1 << 20), ("1G", 1 << 30)] {
        assert_eq!(status(bytes - 256, limit), 0, "{limit}");
        assert_eq!(status(bytes, limit), 255, "{limit}");
    }
}

#[test]
fn skipped_input_costs_steps() {
    let program = build(&wacc_main("read_char r0"));
    let mut options = RunOptions::default();
    options.limits.steps = Some(12);
    let traps = |spaces: usize| {
        let ran = ok(Execution::of(&program, &vec![b' '; spaces], &options));
        ran.outcome.trap.is_some()
    };

    assert!(!traps(256 * 9));
    assert!(traps(256 * 12));
}
