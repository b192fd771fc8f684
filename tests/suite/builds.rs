//! What a build writes beside its output: listings and depfiles.

use std::fs;

use crate::support::*;

#[test]
fn each_row_of_a_listing_has_the_bytes_at_its_offset() {
    let scratch = Scratch::new();
    scratch.write("hello.s", fs::read(project("examples/hello.s")).unwrap());
    let listing = scratch.bcasm(&["hello.s", "--listing", "-"]).success();
    let file = scratch.read("hello.waccc");

    let text = listing.text();
    let rows: Vec<_> = text.lines().filter(|row| row.starts_with('0')).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let offset = usize::from_str_radix(&row[..8], 16).unwrap();
        let bytes = hex(&row[17..row.len().min(40)]);
        assert_eq!(file[offset..offset + bytes.len()], bytes, "{row}");
    }
}

#[test]
fn make_follows_a_depfile() {
    let included = "my dir/a $b #c %d: e.inc";
    let makefile = "\
my\\ app.waccc:
\tbcasm 'my app.s' --depfile app.d
-include app.d
";
    let scratch = Scratch::new();
    scratch
        .write("my app.s", wacc_main(&format!(".include \"{included}\"")))
        .write(included, "")
        .write("Makefile", makefile);
    let rebuilds = || {
        let made = scratch.shell("MAKEFLAGS= make").success();
        made.text().contains("bcasm")
    };

    assert!(rebuilds());
    assert!(!rebuilds());

    // Only the included file is left newer than the output.
    scratch.shell("touch -t 200001010000 'my app.s'").success();
    scratch
        .shell("touch -t 200101010000 'my app.waccc'")
        .success();
    assert!(rebuilds());

    // The old rule names a file that is gone, which must not stop make.
    scratch.write("my app.s", wacc_main(""));
    scratch.shell("rm -r 'my dir'").success();
    assert!(rebuilds());
}
