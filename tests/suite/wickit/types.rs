//! `satisfies`.

use super::*;

const TYPES: &str = "\
.contract List<T> / .prop value: T / .prop next: List<T>? / .end
.contract Swap<A, B> / .prop value: A / .prop next: Swap<B, A> / .end
.contract Settles<A, B> / .prop next: Settles<A, Array<A>> / .end
.contract Outer<T> / .contract Inner<U> / .prop value: U / .prop next: T / .end / .end
.contract Bad / .prop next: Tied / .prop missing / .end
.contract Tied / .prop next: Bad / .end
.contract Both / .prop next: Both? / .prop other: Both? / .end
.type Nested = Int | Array<Nested>
.template Made / .constructor named / return / .end / .end";

/// Leaves in local 0 an object that holds 1 and points at itself.
const RING: &str =
    "new / store 0 / load 0 / iconst 1 / setprop value / load 0 / load 0 / setprop next";

#[test]
fn cyclic_data_with_generics() {
    assert_results(
        TYPES,
        &[
            (&format!("{RING} / load 0 / satisfies List<Int>"), "true"),
            ("load 0 / satisfies List<Long>", "false"),
            ("load 0 / satisfies Swap<Int, Int | String>", "true"),
            ("load 0 / satisfies Swap<Int, String>", "false"),
            ("load 0 / satisfies Settles<Int, Int>", "true"),
            ("load 0 / satisfies Outer.Inner<Int>", "true"),
            ("load 0 / satisfies Outer.Inner<String>", "false"),
            // `Tied` passes while `Bad` is assumed, and must not be remembered when `Bad` fails.
            ("load 0 / satisfies Bad | Tied", "false"),
            (
                "new / iconst 1 / invokecon Array / dup / store 1 / getprop push / load 1 / invoke / load 1 / satisfies Nested",
                "true",
            ),
        ],
    );
}

#[test]
fn each_sort_of_type() {
    assert_results(
        TYPES,
        &[
            ("null / satisfies {}", "false"),
            ("null / satisfies Int | String?", "true"),
            ("null / satisfies generic(0)", "true"),
            ("bconst 1 / satisfies Int", "false"),
            ("new / satisfies {a: Int?}", "false"),
            (
                "const \"\" / satisfies {length: Int, substring: () -> void}",
                "true",
            ),
            ("const host / satisfies {println: () -> void}", "true"),
            ("const main / satisfies switch(() -> void)", "false"),
            (
                "new / dup / const main / setprop call / satisfies (() -> Int) & switch(() -> void)",
                "true",
            ),
            ("new / satisfies Made", "false"),
            ("new / invokecon Made.named / satisfies Made", "false"),
            ("new / invokecon Made / satisfies Made", "true"),
        ],
    );
}

#[test]
fn long_and_shared_data_is_tested_in_linear_time() {
    // Each of 5,000 objects points twice at the one before, so there are 2^5000 paths.
    let code = "iconst 5000 / store 0 / again: / new / dup / load 1 / setprop next / dup / load 1 / setprop other
        store 1 / load 0 / dec / dup / store 0 / iconst 0 / grt / gotoif again / load 1 / satisfies Both";
    assert_results(TYPES, &[(code, "true")]);
}
