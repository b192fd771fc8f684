//! APLang.

use bcasm::{Input, Options};

use super::{lines_for, nested};
use crate::support::*;

/// Returns a source whose `text` starts on line 2.
fn source(text: &str) -> String {
    format!(".target aplang\n{text}")
}

fn program(definitions: &str, code: &str) -> String {
    source(&format!("{definitions}\n.method main()\n{code}\n.end\n"))
}

#[test]
fn limits_are_named() {
    let fields = lines_for(0..300, |number| format!(".field x{number}: i8"));
    let many_fields = format!(".class A\n{fields}.end");
    let deep_classes = nested(290, ".class A\n", "", ".end\n");
    let long_name = format!(".global {}: i8", "x".repeat(256));

    for (text, error, words) in [
        (&many_fields, "258:limit", "field table of this class"),
        (&many_fields, "258:limit", "255"),
        (&deep_classes, "257:limit", "255 deep"),
        (&long_name, "2:range", "256 bytes"),
    ] {
        assert_eq!(error_list(&source(text)), [error]);
        assert_contains(&errors(&[&source(text)]), &[words]);
    }
}

#[test]
fn classes_in_a_binary_nest_255_deep_and_no_deeper() {
    let file = |depth: usize| {
        // Each class is called `A`, and has no super, field or method.
        let outer_classes = "0141 00000001".repeat(depth - 1);
        let innermost = "0141 00000000";
        hex(&format!(
            "41504c41 0000 0000 0000 0000 0001 {outer_classes} {innermost}"
        ))
    };

    round_trip("a.apvm", &file(255), &Options::new());
    for depth in [256, 100_000] {
        let errors = refusal("a.apvm", &file(depth));
        assert_contains(&errors.to_string(), &["nest more than 255 deep"]);
    }
}

#[test]
fn a_long_chain_of_parents_makes_a_short_text() {
    // There are 4,000 references. Each is a package `p` inside the next one.
    let mut file = hex("41504c41 0000 0fa0");
    for parent in 1..4000 {
        file.extend(hex(&format!("04 {parent:04x} 0170")));
    }
    file.extend(hex("00 0170 0000 0000 0000"));

    let text = round_trip("a.apvm", &file, &Options::new());
    assert!(text.len() < 20 * file.len());
}

#[test]
fn a_long_chain_of_supers_works() {
    let root = ".class C0
            .field x: i32 = 7
            .method m() -> i32
                load this
                get C0.x
                return
            .end
        .end\n";
    let chain = lines_for(1..5000, |number| {
        format!(".class C{number} parent=C{}\n.end", number - 1)
    });
    let code = "new C4999
        call C4999.m
        call print(i32)";

    let built = build(&program(&format!("{root}{chain}"), code));
    assert_eq!(run(&built, b"").text(), "7");
}

#[test]
fn a_deep_stack_with_many_branches_verifies() {
    let branches = lines_for(0..12_000, |label| format!("dup\nifeq L{label}\nL{label}:"));
    let code = format!(
        "const 1: i8
        .rept 3
            dup
        .endr
        .rept 16000
            dup 4
        .endr
        {branches}
        call print(i8)"
    );
    assert_eq!(run(&build(&program("", &code)), b"").text(), "1");
}

#[test]
fn a_long_string_is_printed_once() {
    let string = "x".repeat(1000);
    let code = format!("const r0, \"{string}\"\n").repeat(100);
    let text = disassembly(&build(&program("", &code)));
    assert_eq!(text.matches(&string).count(), 1);
    assert_lacks(&text, &[".pool"]);
}

#[test]
fn indices_widen_by_themselves_and_jumps_follow() {
    let globals = lines_for(0..400, |number| {
        format!(".global g{number}: i32 = {number} pooled")
    });
    let additions = lines_for(0..400, |number| {
        format!(
            "    jump L{number} absolute
                const \"{number}\"
            L{number}:
                get g{number}
                add i32"
        )
    });

    let built = build(&program(
        &globals,
        &format!("const 0\n{additions}call println(i32)"),
    ));
    assert_eq!(run(&built, b"").text(), "79800\n");
    assert_lacks(&disassembly(&built), &[" wide"]);
}

#[test]
fn five_thousand_jumps_widen_by_one_byte_each() {
    // Each jump passes over the next 11, and is one byte from needing to widen.
    const PADDING: [usize; 12] = [9, 9, 9, 9, 9, 9, 9, 9, 9, 8, 8, 8];
    let mut jumps = String::new();
    for number in 0..5000 {
        if number >= 12 {
            jumps += &format!("L{}:\n", number - 12);
        }
        jumps += &format!("jump L{number}\n");
        jumps += &"nop\n".repeat(PADDING[number % 12]);
    }
    let last_labels = lines_for(4988..5000, |number| format!("L{number}:"));

    let size_with_tail = |nops: usize| {
        let code = format!("{jumps}{}{last_labels}", "nop\n".repeat(nops));
        build(&program("", &code)).bytes().len()
    };
    assert_eq!(size_with_tail(130) - size_with_tail(0), 130 + 5000);
}

#[test]
fn five_thousand_jumps_that_widen_equal_wide_ones() {
    // Each jump passes over 126 bytes that hold the next 21 jumps. At first only the last 21 are
    // too long, and they push out those before them.
    let with_flag = |flag: &str| {
        let mut code = String::new();
        for number in 0..5000 {
            code += &format!("jump L{number} {flag}\n");
            if number >= 21 {
                code += &format!("L{}:\n", number - 21);
            }
            code += &"nop\n".repeat(4);
        }
        for number in 4979..5000 {
            code += &"nop\n".repeat(7);
            code += &format!("L{number}:\n");
        }
        build(&program("", &code))
    };
    assert!(with_flag("").bytes() == with_flag("wide").bytes());
}

#[test]
fn a_full_pool_names_the_table_and_the_inputs() {
    let input_with_integers_from = |first: u32, name: &str| {
        // The count is 40,000, and tag 2 marks a 32-bit integer.
        let mut file = hex("41504c41 9c40");
        for value in first..first + 40_000 {
            file.push(2);
            file.extend(value.to_be_bytes());
        }
        // The other four tables are empty.
        file.extend([0; 8]);
        Input::new(name, file)
    };

    let inputs = [
        input_with_integers_from(0, "a.apvm"),
        input_with_integers_from(1 << 16, "b.apvm"),
    ];
    let errors = bcasm::link(&inputs, &Options::new()).unwrap_err();
    assert_contains(
        &errors.to_string(),
        &["constant pool would have 80000", "65535", "b.apvm (40000)"],
    );
}

#[test]
fn code_that_a_link_widens_past_its_limit_is_refused() {
    let constants = lines_for(0..256, |number| format!(".const c{number}, {number}"));
    let code = ".rept 21000
            const r0, \"a\"
        .endr";
    assert_contains(
        &errors(&[&source(&constants), &program("", code)]),
        &["84000 bytes", "widened operands in `main()`"],
    );
}

#[test]
fn lookups_may_follow_50_million_supers() {
    // Each lookup passes 100 classes of 250 supers, before it ends at the import.
    let leaves = lines_for(0..249, |number| format!(".class Leaf{number}\n.end"));
    let all_leaves: Vec<_> = (0..249).map(|number| format!("Leaf{number}")).collect();
    let all_leaves = all_leaves.join(", ");
    let ladder = lines_for(0..100, |number| {
        let next = number + 1;
        format!(".class C{next} parent=[C{number}, {all_leaves}]\n.end")
    });
    let classes = format!("{leaves}.class C0\n.end\n{ladder}.class Top parent=[C100, Far]\n.end");

    let assemble = |lookups: usize| {
        let reads = lines_for(0..lookups, |number| {
            format!("load top\nget Top.f{number}: i32\npop")
        });
        let text = format!(".import Far\n{classes}\n.method read(top: Top)\n{reads}.end\n");
        bcasm::assemble(&Input::new("a.s", source(&text)), &Options::new())
    };

    ok(assemble(1990));
    let refused = assemble(2010).unwrap_err();
    assert_contains(&refused.to_string(), &["more than 50000000 times"]);
}
