//! Listings and depfiles.

use super::*;

#[test]
fn a_listing_has_offsets_bytes_and_source() {
    let scratch = folder();
    scratch.bcasm(&["hello.s", "--listing", "out"]).success();
    let (listing, file) = (
        String::from_utf8(scratch.read("out")).unwrap(),
        scratch.read("hello.waccc"),
    );
    assert_contains(
        &listing,
        &[
            "square:\n",
            "06 00 00 00 00 00 00     hello.s:6  mul r0, r0, r0",
        ],
    );
    for row in listing.lines().filter(|row| row.starts_with('0')) {
        let offset = usize::from_str_radix(&row[..8], 16).unwrap();
        let bytes: Vec<_> = row[17..row.len().min(40)]
            .split_whitespace()
            .map(|byte| u8::from_str_radix(byte, 16).unwrap())
            .collect();
        assert_eq!(file[offset..offset + bytes.len()], bytes, "{row}");
    }
}

#[test]
fn make_follows_a_depfile() {
    let scratch = Scratch::new();
    let odd = "my dir/a $b #c %d: e.inc";
    scratch
        .write("my app.s", in_main(&format!(".include \"{odd}\"")))
        .write(odd, "")
        .write(
            "Makefile",
            "my\\ app.waccc:\n\tbcasm 'my app.s' --depfile app.d\n-include app.d\n",
        );
    let rebuilds = || {
        scratch
            .shell("MAKEFLAGS= make")
            .success()
            .text()
            .contains("bcasm")
    };
    assert!(rebuilds());
    assert!(!rebuilds());
    scratch
        .shell("touch -t 200001010000 'my app.s' && touch -t 200101010000 'my app.waccc'")
        .success();
    assert!(rebuilds());
    scratch
        .write("my app.s", in_main(""))
        .shell("rm -r 'my dir'")
        .success();
    assert!(rebuilds());
}
