//! `bcasm dump --json` accounts for every byte of any file.

use std::fs;
use std::ops::Range;

use serde_json::{Value, json};

use crate::support::*;

fn hello_source() -> String {
    fs::read_to_string(project("examples/hello.s")).unwrap()
}

fn dump(name: &str, bytes: &[u8], flags: &[&str]) -> Ran {
    let arguments = [&["dump", name], flags].concat();
    Scratch::new().write(name, bytes).bcasm(&arguments)
}

/// Returns the JSON dump, after checking that each byte is there, in order and in its group.
#[track_caller]
fn checked_json(name: &str, bytes: &[u8]) -> Value {
    let ran = dump(name, bytes, &["--json"]);
    let dump: Value = serde_json::from_slice(&ran.stdout).unwrap();
    assert_eq!(dump["size"], bytes.len());

    let is_refused = !dump["error"].is_null();
    assert_eq!(ran.status, i32::from(is_refused), "{name}: {}", ran.stderr);

    let mut seen = vec![false; bytes.len()];
    check_parts(&dump, 0..bytes.len(), bytes, &mut seen);
    let missing = seen.iter().position(|is_seen| !is_seen);
    assert_eq!(missing, None, "{name}: a byte is missing");
    dump
}

fn check_parts(group: &Value, within: Range<usize>, file: &[u8], seen: &mut [bool]) {
    let mut last_start = 0;
    for part in group["parts"].as_array().unwrap() {
        let start = part["offset"].as_u64().unwrap() as usize;
        let end = start + part["size"].as_u64().unwrap() as usize;
        assert!(start >= last_start, "out of order: {part}");
        last_start = start;

        let is_inside = within.start <= start && end <= within.end;
        assert!(is_inside || start == end, "outside its group: {part}");

        if part["kind"] == "group" {
            check_parts(part, start..end, file, seen);
        } else {
            let digits: String = file[start..end]
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            assert_eq!(part["bytes"], digits);
            seen[start..end].fill(true);
        }
    }
}

/// Returns every field and unexplained run, in the order shown.
fn leaves(group: &Value) -> Vec<&Value> {
    let mut found = Vec::new();
    for part in group["parts"].as_array().unwrap() {
        if part["kind"] == "group" {
            found.extend(leaves(part));
        } else {
            found.push(part);
        }
    }
    found
}

fn explains_every_byte(dump: &Value) -> bool {
    leaves(dump)
        .iter()
        .all(|part| part["kind"] != "unexplained")
}

#[test]
fn json_has_the_documented_fields() {
    let dump = checked_json("a.waccc", build(&hello_source()).bytes());
    assert_eq!(dump["file"], "a.waccc");
    assert_eq!(dump["format"], "wacc");
    assert!(explains_every_byte(&dump));

    let header = &dump["parts"][0];
    let version = json!({
        "offset": 12, "size": 4, "kind": "field", "name": "version", "value": "1", "bytes": "01000000",
    });
    assert_eq!(header["name"], "the header");
    assert_eq!(header["parts"][2], version);
}

#[test]
fn parts_come_in_file_order_with_the_gaps_between() {
    let source = ".target wacc
        .func main
            ret r0
        .end
        .layout
            .place code, main
            .byte 1, 2, 3
            .place functions
        .end";
    let dump = checked_json("a.waccc", build(source).bytes());

    let gap = json!({"offset": 49, "size": 3, "kind": "unexplained", "bytes": "010203"});
    assert_eq!(dump["parts"][1]["name"], "code 0");
    assert_eq!(dump["parts"][2], gap);
    assert_eq!(dump["parts"][3]["name"], "the table of functions");
}

#[test]
fn a_damaged_file_has_its_error() {
    let mut bytes = build(&hello_source()).bytes().to_vec();
    bytes[12] = 2;

    let error = json!({
        "offset": 12, "code": "malformed", "message": "the version is 2, but only 1 exists",
    });
    assert_eq!(checked_json("a.waccc", &bytes)["error"], error);
}

#[test]
fn a_file_may_have_no_known_format() {
    assert_eq!(checked_json("a.s", b".end")["format"], Value::Null);
    assert_eq!(checked_json("empty", b"")["error"]["offset"], 0);
}

#[test]
fn objects_archives_and_debug_files_show_their_frame() {
    let scratch = Scratch::new();
    scratch
        .write("a.s", hello_source())
        .shell("bcasm -c a.s && bcasm ar a.bco && bcasm -g a.s")
        .success();

    for (name, format) in [
        ("a.bco", "object"),
        ("a.bca", "archive"),
        ("a.waccc.bcd", "debug"),
    ] {
        let mut bytes = scratch.read(name);
        let dump = checked_json(name, &bytes);
        let names: Vec<_> = leaves(&dump).iter().map(|part| &part["name"]).collect();
        assert_eq!(dump["format"], format);
        assert_eq!(
            names,
            ["magic", "version", "payload length", "checksum", "payload"]
        );

        // A changed payload is blamed on the checksum.
        *bytes.last_mut().unwrap() ^= 1;
        assert_eq!(checked_json(name, &bytes)["error"]["offset"], 16);
    }
}

#[test]
fn every_target_explains_every_byte() {
    for (path, program) in examples() {
        let example = path.display();
        let dump = checked_json(&file_name(&program), program.bytes());
        assert_eq!(dump["format"], program.target().name());
        assert_eq!(dump["error"], Value::Null);
        assert!(explains_every_byte(&dump), "{example}");

        let fields = leaves(&dump);
        let shows_code = fields.iter().any(|field| field["name"] == "position 0");
        let misreads_code = fields
            .iter()
            .any(|field| field["value"] == "not an instruction");
        assert!(shows_code && !misreads_code, "{example}");
    }
}

#[test]
fn every_target_shows_all_of_a_damaged_file() {
    let mut rng = fastrand::Rng::with_seed(9);
    for (path, program) in examples() {
        let example = path.display();
        let name = file_name(&program);
        let bytes = program.bytes();

        let start_only = checked_json(&name, &bytes[..5]);
        let offset = start_only["error"]["offset"].as_u64().unwrap();
        assert!(offset <= 5, "{example}");

        for _ in 0..2 {
            // Half of the files keep their length.
            let length = rng.usize(1..=2 * bytes.len()).min(bytes.len());
            let mut damaged = bytes[..length].to_vec();
            let spot = rng.usize(..length.min(200));
            damaged[spot] = rng.u8(..);

            let is_refused = !checked_json(&name, &damaged)["error"].is_null();
            let marks = dump(&name, &damaged, &[]).text().matches("^^  ").count();
            assert_eq!(marks, usize::from(is_refused), "{example}");
        }
    }
}
