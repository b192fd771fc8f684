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

#[test]
#[cfg(target_os = "linux")]
fn another_users_file_in_a_shared_folder_gets_no_second_name() {
    use std::io::Write;
    use std::os::unix::process::CommandExt;

    const OTHER_USER: u32 = 54_321;

    // The other user may not be able to reach the binary where it is.
    let scratch = Scratch::new();
    scratch.write("a.s", wacc_main("")).write("map", "old");
    let share = "cp \"$(command -v bcasm)\" . && chmod a+rwx * && chmod 1777 .";
    scratch.shell(share).success();

    let mut command = scratch.command("./bcasm");
    command.args(["a.s", "--map", "map"]).uid(OTHER_USER);
    let Ok(output) = command.output() else {
        // The test runner would hide what `eprintln!` writes.
        let note = "note: a test is skipped, since only the superuser can act as another user";
        return writeln!(std::io::stderr(), "{note}").unwrap();
    };

    assert_contains(
        &String::from_utf8_lossy(&output.stderr),
        &["cannot write `map`"],
    );
    assert_eq!(scratch.shell("ls -A").text(), "a.s\nbcasm\nmap\n");
}
