//! `bcasm dump`.

use std::fs;
use std::path::PathBuf;

use bcasm::{Options, Program, Target};
use serde_json::{Value, json};

use crate::support::*;

fn hello() -> Vec<u8> {
    build(&fs::read_to_string(project("examples/hello.s")).unwrap())
        .bytes()
        .to_vec()
}

fn dump(name: &str, bytes: &[u8], flags: &[&str]) -> Ran {
    Scratch::new()
        .write(name, bytes)
        .bcasm(&[&["dump", name], flags].concat())
}

/// The JSON dump, after checking it against the file: each byte is there, in order and in its group.
#[track_caller]
fn checked_json(name: &str, bytes: &[u8]) -> Value {
    let ran = dump(name, bytes, &["--json"]);
    let dump: Value = serde_json::from_slice(&ran.stdout).unwrap();
    assert_eq!(dump["size"], bytes.len());
    assert_eq!(
        ran.status,
        i32::from(!dump["error"].is_null()),
        "{name}: {}",
        ran.stderr
    );
    let mut seen = vec![false; bytes.len()];
    check_parts(&dump, 0..bytes.len(), bytes, &mut seen);
    assert_eq!(
        seen.iter().position(|seen| !seen),
        None,
        "{name}: a byte is missing"
    );
    dump
}

fn check_parts(group: &Value, within: std::ops::Range<usize>, file: &[u8], seen: &mut [bool]) {
    let mut last_start = 0;
    for part in group["parts"].as_array().unwrap() {
        let start = part["offset"].as_u64().unwrap() as usize;
        let range = start..start + part["size"].as_u64().unwrap() as usize;
        assert!(start >= last_start, "out of order: {part}");
        assert!(
            range.is_empty() || within.start <= start && range.end <= within.end,
            "{part}"
        );
        last_start = start;
        if part["kind"] == "group" {
            check_parts(part, range, file, seen);
        } else {
            let hex: String = file[range.clone()]
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            assert_eq!(part["bytes"], hex);
            seen[range].fill(true);
        }
    }
}

/// Every field and unexplained run, in the order shown.
fn leaves(group: &Value) -> Vec<&Value> {
    let parts = group["parts"].as_array().unwrap().iter();
    parts
        .flat_map(|part| {
            if part["kind"] == "group" {
                leaves(part)
            } else {
                vec![part]
            }
        })
        .collect()
}

fn unexplained(dump: &Value) -> Vec<&Value> {
    leaves(dump)
        .into_iter()
        .filter(|part| part["kind"] == "unexplained")
        .collect()
}

#[test]
fn text_has_offsets_bytes_and_nested_meanings() {
    let text = dump("a.waccc", &hello(), &[]).success().text();
    let function = "\
00000028                           the table of functions
00000028                             function 0
00000028  01 00                        args: 1
";
    let long_field = "\
000000a1  48 65 6c 6c 6f 2c 20 77    text: \"Hello, world!\"
000000a9  6f 72 6c 64 21
";
    assert_contains(
        &text,
        &[function, long_field, "position 5: mul r0, r0, r0\n"],
    );
}

#[test]
fn json_has_the_documented_fields() {
    let dump = checked_json("a.waccc", &hello());
    assert_eq!(
        (&dump["file"], &dump["format"]),
        (&json!("a.waccc"), &json!("wacc"))
    );
    assert_eq!(dump["parts"][0]["name"], "the header");
    assert_eq!(
        dump["parts"][0]["parts"][2],
        json!({"offset": 12, "size": 4, "kind": "field", "name": "version", "value": "1", "bytes": "01000000"})
    );
    assert!(unexplained(&dump).is_empty());
}

#[test]
fn parts_come_in_file_order_with_the_gaps_between() {
    let source = ".target wacc\n.func main\n ret r0\n.end\n\
                  .layout\n.place code, main\n.byte 1, 2, 3\n.place functions\n.end\n";
    let dump = checked_json("a.waccc", build(source).bytes());
    assert_eq!(dump["parts"][1]["name"], "code 0");
    assert_eq!(
        dump["parts"][2],
        json!({"offset": 49, "size": 3, "kind": "unexplained", "bytes": "010203"})
    );
    assert_eq!(dump["parts"][3]["name"], "the table of functions");
}

#[test]
fn a_damaged_file_is_shown_with_the_spot_marked() {
    let mut bytes = hello();
    bytes[12] = 2;
    let ran = dump("a.waccc", &bytes, &[]);
    let spot = "\
0000000c  02 00 00 00                version: 2
0000000c  ^^                       error: the version is 2, but only 1 exists
00000010  28 00 00 00 02 00 00 00  (159 bytes unexplained)
";
    assert_contains(&ran.text(), &["file size: 175", spot]);
    assert_contains(&ran.stderr, &["a.waccc, byte offset 12"]);
    assert_eq!(ran.status, 1);
    let error = json!({"offset": 12, "code": "malformed", "message": "the version is 2, but only 1 exists"});
    assert_eq!(checked_json("a.waccc", &bytes)["error"], error);

    let cut = dump("a.waccc", &hello()[..90], &[]).text();
    assert_contains(
        cut.lines().last().unwrap(),
        &["0000005a  ^^", "it has 90 bytes"],
    );
    assert_contains(&cut, &["mul r0, r0, r0"]);
}

#[test]
fn a_file_of_no_known_format_is_all_unexplained() {
    let ran = dump("a.s", b".end", &[]);
    assert_contains(
        &ran.text(),
        &["2e 65 6e 64", "(4 bytes unexplained)", "magic is unknown"],
    );
    assert_eq!(checked_json("a.s", b".end")["format"], Value::Null);
    assert_eq!(checked_json("empty", b"")["error"]["offset"], 0);
    let chosen = dump("a", b"WAXX", &["--target", "wacc"]);
    assert_contains(&chosen.text(), &["00000002        ^^", "wrong magic"]);
}

#[test]
fn objects_archives_and_debug_files_show_their_frame() {
    let scratch = Scratch::new();
    scratch.write("a.s", fs::read(project("examples/hello.s")).unwrap());
    scratch
        .shell("bcasm -c a.s && bcasm ar a.bco && bcasm -g a.s")
        .success();
    for (name, format) in [
        ("a.bco", "object"),
        ("a.bca", "archive"),
        ("a.waccc.bcd", "debug"),
    ] {
        let mut bytes = scratch.read(name);
        let dump = checked_json(name, &bytes);
        let names: Vec<_> = leaves(&dump)
            .iter()
            .map(|part| part["name"].as_str().unwrap())
            .collect();
        assert_eq!(
            names,
            ["magic", "version", "payload length", "checksum", "payload"]
        );
        assert_eq!(dump["format"], format);
        *bytes.last_mut().unwrap() ^= 1;
        assert_eq!(checked_json(name, &bytes)["error"]["offset"], 16);
    }
}

#[test]
fn text_from_the_file_cannot_reach_the_terminal() {
    let program = build(".target wacc\n.func main\n ldstr r0, \"\\x1b[2J\"\n ret r0\n.end");
    let ran = dump("a.waccc", program.bytes(), &[]).success();
    assert_contains(&ran.text(), &["\\u{1b}[2J"]);
    assert!(!ran.stdout.contains(&0x1b));
}

/// The examples that are whole programs, each with its binary. Every target has some.
pub fn examples() -> Vec<(PathBuf, Program)> {
    let is_whole = |path: &PathBuf| !path.parent().unwrap().ends_with("linking");
    let link = |path: PathBuf| (ok(bcasm::link(&[input(&path)], &Options::new())), path);
    let whole = files("examples", "s").into_iter().filter(is_whole);
    let examples: Vec<_> = whole
        .map(link)
        .map(|(program, path)| (path, program))
        .collect();
    for target in Target::all() {
        assert!(
            examples
                .iter()
                .any(|(_, program)| program.target() == target),
            "{target}"
        );
    }
    examples
}

/// Their binaries, with names that tell the target.
fn binaries() -> impl Iterator<Item = (Target, String, Vec<u8>)> {
    examples().into_iter().map(|(_, program)| {
        (
            program.target(),
            format!("a.{}", program.target().extension()),
            program.bytes().to_vec(),
        )
    })
}

#[test]
fn every_target_explains_every_byte() {
    for (target, name, bytes) in binaries() {
        let dump = checked_json(&name, &bytes);
        assert_eq!(
            (&dump["format"], &dump["error"]),
            (&json!(target.name()), &Value::Null)
        );
        assert_eq!(unexplained(&dump), [] as [&Value; 0], "{target}");
        let fields = leaves(&dump);
        assert!(
            fields.iter().any(|field| field["name"] == "position 0"),
            "{target}"
        );
        assert!(
            fields
                .iter()
                .all(|field| field["value"] != "not an instruction"),
            "{target}"
        );
    }
}

#[test]
fn every_target_shows_all_of_a_damaged_file() {
    let mut rng = fastrand::Rng::with_seed(9);
    for (target, name, bytes) in binaries() {
        let header = checked_json(&name, &bytes[..5]);
        assert!(header["error"]["offset"].as_u64().unwrap() <= 5, "{target}");
        for _ in 0..2 {
            let mut damaged = bytes[..rng.usize(1..=2 * bytes.len()).min(bytes.len())].to_vec();
            let spot = rng.usize(..damaged.len().min(200));
            damaged[spot] = rng.u8(..);
            let is_refused = !checked_json(&name, &damaged)["error"].is_null();
            let marks = dump(&name, &damaged, &[]).text().matches("^^  ").count();
            assert_eq!(marks, usize::from(is_refused), "{target}");
        }
    }
}
