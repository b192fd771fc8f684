//! The edges of the native functions. The vectors call each in the ordinary way.

use super::*;

const ABC: &str = "ldc \"abc\" / ldc \"\" / sys bytes.concat";

#[test]
fn byte_arrays() {
    check_bodies(
        "wibble",
        &[
            ("ld (1 << 24) + 1 / ld 0 / sys bytes.new", "InvalidSize"),
            ("ld -1 / ld 0 / sys bytes.new", "InvalidSize"),
            (
                "ld 1 << 24 / ld 0 / sys bytes.new / ldc \"a\" / sys bytes.concat",
                "InvalidSize",
            ),
            ("newnn 1, 0 / sys bytes.length", "InvalidAddress"),
            ("ldc \"a\" / ld 0 / ld 1 / sys bytes.set", "InvalidAddress"),
            ("ldc \"a\" / ld -1 / sys bytes.get", "OutOfBounds"),
            ("ldc \"a\" / ld 1 / sys bytes.get", "OutOfBounds"),
            ("ldc \"ab\" / ld 2 / ld 1 / sys bytes.slice", "OutOfBounds"),
            (
                "ldc \"aba\" / ld 256 + 'a' / ld 1 / sys bytes.index_of / retn 1",
                "2",
            ),
            (
                "ldc \"aba\" / ld 'a' / ld 3 / sys bytes.index_of / retn 1",
                "-1",
            ),
            (
                "ldc \"aba\" / ld 'a' / ld 4 / sys bytes.index_of",
                "OutOfBounds",
            ),
            (
                "ldc \"aba\" / ld 'a' / ld 2 / sys bytes.last_index_of / retn 1",
                "0",
            ),
            (
                "ldc \"\\xff\" / ldc \"ab\" / sys bytes.compare / retn 1",
                "1",
            ),
            (
                &format!(
                    "{ABC} / dup / stl 0 / ld 0 / ld 2 / ldl 0 / ld 1 / sys bytes.copy / ldl 0 / sys io.write"
                ),
                "aab",
            ),
            (
                &format!("ldc \"xy\" / ld 0 / ld 2 / {ABC} / ld 2 / sys bytes.copy"),
                "OutOfBounds",
            ),
            (
                &format!("ldc \"xy\" / ld 0 / ld 2 / {ABC} / ld -1 / sys bytes.copy"),
                "OutOfBounds",
            ),
        ],
    );
}

#[test]
fn strings() {
    check_bodies(
        "wibble word_size=32",
        &[
            ("ldc \"\\xc0\\x80\" / sys string.valid / retn 1", "0"),
            (
                "ldc \"\\xed\\xa0\\x80\" / sys string.length",
                "InvalidArgument",
            ),
            ("ld 0xd800 / sys string.from_char", "InvalidArgument"),
            ("ldc \"é\" / ld 1 / sys string.char_at", "OutOfBounds"),
            (
                "ldc \"aé€b\" / ld 1 / ld 3 / sys string.slice / sys io.write",
                "é€",
            ),
            ("ldc \"aé€b\" / ldc \"b\" / sys string.find / retn 1", "3"),
            ("ldc \"\" / dup / sys string.find / retn 1", "0"),
            (
                "ldc \"-2147483648\" / sys string.to_int / retn 2",
                "-2147483648 1",
            ),
            ("ldc \"2147483648\" / sys string.to_int / retn 2", "0 0"),
            ("ldc \"+1\" / sys string.to_int / retn 2", "0 0"),
            ("ldc \"-\" / sys string.to_int / retn 2", "0 0"),
        ],
    );
}

#[test]
fn big_integers() {
    let divide = "ld -7 / sys bigint.from_int / ldc \"\\x02\" / sys bigint.divmod";
    check_bodies(
        "wibble word_size=32",
        &[
            (
                "ld 0 / sys bigint.from_int / sys bytes.length / retn 1",
                "1",
            ),
            (
                "ld -128 / sys bigint.from_int / sys bytes.length / retn 1",
                "1",
            ),
            (
                "ld 128 / sys bigint.from_int / sys bytes.length / retn 1",
                "2",
            ),
            ("ldc \"\" / sys bigint.to_string / sys io.write", "0"),
            (
                "ld 1 << 31 / sys bigint.from_int / sys bigint.neg / sys bigint.to_int / retn 2",
                "0 0",
            ),
            (&format!("{divide} / sys bigint.to_int / retn 2"), "-1 1"),
            (
                &format!("{divide} / drop / sys bigint.to_int / retn 2"),
                "-3 1",
            ),
            ("ldc \"a\" / ldc \"\\0\" / sys bigint.divmod", "Arithmetic"),
            ("ldc \"1_0\" / sys bigint.from_string / retn 2", "0 0"),
        ],
    );
}

#[test]
fn input_ends_with_minus_one() {
    let program = build(&main_of(
        "wibble",
        "sys io.read_byte / sys io.read_byte / retn 2",
    ));
    assert_eq!(run(&program, b"\xff").text(), "255\n-1\n");
}
