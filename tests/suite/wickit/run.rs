//! Values, operators, calls and `host`.

use super::*;

#[test]
fn edge_arithmetic_is_defined() {
    assert_results(
        "",
        &[
            ("const -2147483648 / iconst -1 / div", "-2147483648"),
            ("const -2147483648 / iconst -1 / mod", "0"),
            (
                "const -1 << 63: Long / lconst -1 / div",
                "-9223372036854775808",
            ),
            ("const 2147483647 / inc", "-2147483648"),
            ("iconst -7 / iconst 2 / mod", "-1"),
            ("iconst 1 / iconst 33 / shl", "2"),
            ("bconst -128 / lconst -1 / shr", "-1"),
            ("ubconst 128 / iconst 15 / shr", "1"),
            ("bconst -1 / ubconst 0 / add", "255"),
            ("iconst -1 / uconst 1 / lst", "true"),
            ("ubconst 200 / const 100.5 / addeq", "255"),
            ("ubconst 200 / iconst 100 / addeq", "44"),
            ("const 1.0 / iconst 0 / div", "inf"),
            ("const nan / dup / neq", "true"),
            ("const nan / dup / refequ", "true"),
            ("const nan / getprop toInt / invoke", "0"),
            ("const 0.0 / neg", "-0.0"),
            ("const 1e21", "1000000000000000000000.0"),
            ("const 0.1: Float / const 0.2: Float / add", "0.3"),
            ("iconst 1 / lconst 1 / refequ", "false"),
            ("iconst 1 / null / equ", "false"),
            ("chconst 0xffff / inc / getprop toInt / invoke", "0"),
        ],
    );
    assert_traps(
        "",
        &[
            ("iconst 1 / iconst 0 / div", "division by zero"),
            ("ubconst 1 / lconst 0 / modeq", "division by zero"),
            ("iconst 1 / const 1.0 / shl", "needs an integer"),
            ("const 1.0 / not", "a `Double` has no property `operator~`"),
            ("iconst 1 / const \"1\" / lst", "needs a number"),
            ("chconst 'a' / iconst 1 / lst", "needs a `Char`"),
            ("iconst 1 / iconst 0 / index", "no property `operator[]`"),
        ],
    );
}

#[test]
fn functions_bind_once() {
    let object = "new / dup / iconst 5 / setprop n / dup / const own / setprop get / store 0";
    assert_results(
        ".func own() / this / getprop n / vreturn / .end / .func second(Int, Int) / load 1 / vreturn / .end",
        &[
            (&format!("{object} / load 0 / getprop get / invoke"), "5"),
            (
                "new / dup / load 0 / getprop get / setprop call / invoke",
                "5",
            ),
            ("load 0 / const own / setprop call / load 0 / invoke", "5"),
            (
                "load 0 / getprop get / load 0 / getprop call / refequ",
                "true",
            ),
            ("load 0 / getprop get / const own / refequ", "false"),
            (
                "iconst 1 / getprop toString / iconst 1 / getprop toString / refequ",
                "true",
            ),
            (
                "const own / getprop call / const . / getprop own / refequ",
                "true",
            ),
            ("const second / iconst 1 / invoke", "null"),
            (
                "const second / iconst 1 / iconst 2 / iconst 3 / invoke",
                "2",
            ),
            (
                "const . / getprop host / getprop parseLong / const \"-12\" / invoke",
                "-12",
            ),
            ("const host.parseLong / const \"+1\" / invoke", "null"),
        ],
    );
}

#[test]
fn misuse_is_an_error() {
    let with =
        |name: &str, body: &str| format!("new / dup / .lambda / {body} / .end / setprop {name}");
    assert_traps(
        ".namespace n / .end / .template T / .end / .template P partial / .prop x partial / .end
        .switch s / .case one(Int) / return / .end / .end",
        &[
            ("this", "no `this`"),
            ("iconst 1 / gotoif end / end:", "needs a `Bool`"),
            (
                "const n / null / setprop x",
                "namespace `n` declares no static property `x`",
            ),
            (
                "const host / null / setprop print",
                "declares no static property",
            ),
            ("const \"\" / null / setprop x", "cannot set"),
            ("new / new / equ", "no property `operator==`"),
            (
                &(with("`operator~`", "return") + " / not"),
                "must return a value",
            ),
            (
                &(with("truthy", "null / vreturn") + " / gotoiftruthy end / end:"),
                "must return a `Bool`",
            ),
            (
                &print(&with("toString", "iconst 1 / vreturn")),
                "must return a `String`",
            ),
            (
                "const host.print / invoke",
                "takes 1 argument, but is given 0",
            ),
            ("new / null / invokecon T", "takes 0 arguments"),
            ("null / invokecon T", "needs an object"),
            ("new / invokecon P", "without `x`"),
            ("new / lconst 1 / invokecon s", "no case of `s`"),
            (
                "new / invokecon Array / getprop pop / invoke",
                "empty array",
            ),
            ("const \"ab\" / iconst 2 / index", "out of range"),
            (
                "const \"ab\" / getprop substring / iconst 2 / iconst 1 / invoke",
                "out of range",
            ),
            (
                "lconst 1 / checktype (Int | String)?",
                "a `Long` does not satisfy `(Int | String)?`",
            ),
            ("const host.fail / const \"a\\eb\" / invoke", "a\\u{1b}b"),
        ],
    );
}

#[test]
fn input_output_and_exit() {
    let code = print("const host.readLine / invoke").repeat(4)
        + &print("chconst 0xd800")
        + "const host.eprintln / const main / invoke / const host.exit / iconst -1 / invoke";
    let ran = run(&build(&program("", &code)), b"a\r\n\n\xffb\r");
    assert_eq!(ran.text(), "a\n\n\u{fffd}b\r\nnull\n\u{fffd}\n");
    assert_eq!((ran.status, ran.stderr.as_str()), (255, "<function>\n"));
}

#[test]
fn main_is_optional_but_must_be_callable() {
    assert_eq!(run(&build(&source("")), b"").status, 0);
    assert_contains(
        &run(&build(&source(".global main")), b"").stderr,
        &["cannot start at `main`"],
    );
}
