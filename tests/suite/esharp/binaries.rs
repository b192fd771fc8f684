//! Files that bcasm did not write.

use std::fs;

use super::*;

const EMPTY: &[u8] = b"\xde\xad\xca\xfe\xba\xbe\xfa\xde";

fn vectors() -> Vec<Vec<u8>> {
    files("tests/vectors/esharp", "esbin")
        .iter()
        .map(|path| fs::read(path).unwrap())
        .collect()
}

fn file(offsets: [usize; 4], reserved: [u8; 16], body: &[&[u8]]) -> Vec<u8> {
    let offsets = offsets.map(|offset| (offset as u32).to_be_bytes()).concat();
    [
        &b"\xe5\x00\xc0\xde"[..],
        &offsets,
        &reserved,
        &body.concat(),
    ]
    .concat()
}

/// The tables in their usual order.
fn packed(tables: [&[u8]; 4]) -> Vec<u8> {
    let start = |table: usize| 36 + tables[..table].concat().len();
    file([0, 1, 2, 3].map(start), [0; 16], &tables)
}

/// The code and offset of the first error.
#[track_caller]
fn refusal(bytes: &[u8]) -> (String, usize) {
    let errors = bcasm::verify(&Input::new("bad.esbin", bytes), &Options::new()).unwrap_err();
    let first = errors.iter().next().unwrap();
    (
        first.code().to_owned(),
        first
            .offset()
            .unwrap_or_else(|| panic!("no offset: {errors}")),
    )
}

#[test]
fn vectors_verify_come_back_and_run() {
    let paths = files("tests/vectors/esharp", "stdout");
    assert_eq!(paths.len(), 9);
    for path in paths {
        check_vector(&path.with_extension("esbin"), &Options::new());
    }
}

#[test]
fn only_the_linked_vector_needs_an_override() {
    for path in files("tests/vectors/esharp", "esbin") {
        let text = round_trip("v.esbin", &fs::read(&path).unwrap(), &Options::new());
        assert_eq!(
            text.contains(".pool"),
            path.ends_with("linked.esbin"),
            "{text}"
        );
        assert!(!text.contains(" #") && !text.contains(".byte"), "{text}");
    }
}

#[test]
fn every_truncation_is_refused_with_an_offset() {
    let bytes = fs::read(project("tests/vectors/esharp/classes.esbin")).unwrap();
    for length in 4..bytes.len() {
        let (code, offset) = refusal(&bytes[..length]);
        assert!(
            code == "malformed" && offset <= length,
            "{length}: {code} at {offset}"
        );
    }
}

#[test]
fn order_gaps_overlap_reserved_words_and_trailing_bytes_come_back() {
    let hello = fs::read(project("tests/vectors/esharp/hello.esbin")).unwrap();
    let (constants, functions) = (&hello[36..0x59], &hello[0x61..0x77]);
    let (empty_at, constants_at) = (38 + functions.len(), 38 + functions.len() + 8);
    let bytes = file(
        [constants_at, empty_at, 38, empty_at],
        *b"\0\0\0\x01rese\0\0\0\0\xff\xff\xff\xff",
        &[b"\x01\x02", functions, EMPTY, constants, b"end"],
    );
    let text = round_trip("odd.esbin", &bytes, &Options::new());
    assert_contains(
        &text,
        &["reserved=[0x1, 0x72657365, 0x0, 0xffffffff]", "overlap=8"],
    );
    let edited = build(&text.replace("    ret\n", "    ldc 7\n    call host.print\n    ret\n"));
    assert_eq!(run(&edited, b"").text(), "Hello, world!\n7");
    assert!(edited.bytes().ends_with(b"end"));
}

#[test]
fn a_table_can_lie_inside_a_constant() {
    let constant = [b"\x08\x00\0\0\0\x08", EMPTY, b"\xf0\x0f"].concat();
    let bytes = file([36, 42, 42, 42], [0; 16], &[&constant]);
    assert_contains(
        &round_trip("inside.esbin", &bytes, &Options::new()),
        &["overlap=10"],
    );
}

#[test]
fn malformed_tables_are_refused_at_the_fault() {
    let at = |offset| ("malformed".to_owned(), offset);
    let constants = |table: &[u8]| refusal(&packed([table, EMPTY, EMPTY, EMPTY]));
    assert_eq!(constants(b"\x0a\0\0\0\0\xf0\x0f"), at(36));
    assert_eq!(constants(b"\x00\0\0\0\x01\x05\xfa\xde"), at(42));
    assert_eq!(refusal(&file([36, 36, 35, 36], [0; 16], &[EMPTY])), at(12));
    let one = b"\x08\x00\0\0\0\0\xff\xff";
    assert_eq!(constants(&one.repeat(65_537)), at(36 + 65_536 * one.len()));
}

#[test]
fn a_huge_length_in_a_small_file_is_refused() {
    let constant = packed([b"\x08\x00\xff\xff\xff\xff", EMPTY, EMPTY, EMPTY]);
    assert_eq!(refusal(&constant), ("malformed".to_owned(), 42));
    let function = [&b"\0\0\x0f\0\0"[..], &[0xff; 8]].concat();
    assert_eq!(
        refusal(&packed([EMPTY, EMPTY, &function, EMPTY])),
        ("malformed".to_owned(), 65)
    );
}

#[test]
fn a_verifier_error_names_the_function_and_the_offset() {
    let mut bytes = fs::read(project("tests/vectors/esharp/hello.esbin")).unwrap();
    bytes[0x70] = 9;
    assert_eq!(refusal(&bytes), ("invalid".to_owned(), 0x6e));
    let errors = bcasm::verify(&Input::new("bad.esbin", bytes), &Options::new()).unwrap_err();
    assert_contains(&errors.to_string(), &["there is no constant 9", "`main`"]);
}

#[test]
fn damaged_files_are_refused_or_come_back() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut decoded = 0;
    for original in vectors() {
        for _ in 0..40 {
            let mut bytes = original.clone();
            let at = rng.usize(4..bytes.len());
            bytes[at] = if rng.bool() { rng.u8(..) } else { rng.u8(..10) };
            match bcasm::link(&[Input::new("m.esbin", &bytes[..])], &unverified()) {
                Ok(_) => {
                    round_trip("m.esbin", &bytes, &unverified());
                    decoded += 1;
                }
                Err(errors) => assert!(errors.iter().all(|error| error.offset().is_some())),
            }
        }
    }
    assert!(decoded > 100, "{decoded}");
}

#[test]
fn array_types_stop_at_255_levels() {
    let nested =
        |flags: u8, levels| [vec![flags; levels], b"\x02\0\0\0\0\xf0\x0f".to_vec()].concat();
    let with = |constants: &[u8]| packed([constants, EMPTY, EMPTY, EMPTY]);
    let scratch = Scratch::new();
    scratch.write("deep.esbin", with(&nested(0x08, 255)));
    scratch.bcasm(&["roundtrip", "deep.esbin"]).success();
    scratch.write("odd.esbin", with(&nested(0xf8, 255)));
    scratch
        .shell("bcasm dis odd.esbin | bcasm --no-verify - -o back.esbin")
        .success();
    assert_eq!(scratch.read("back.esbin"), scratch.read("odd.esbin"));
    for levels in [256, 100_000] {
        assert_eq!(
            refusal(&with(&nested(0x08, levels))),
            ("malformed".to_owned(), 36 + 255)
        );
    }
    let in_code = main_with(".byte 0x01 / .rept 100_000 / .byte 0x08 / .endr / .byte 0x02");
    assert_contains(&errors(&[&in_code]), &["at most 255 array levels"]);
}
