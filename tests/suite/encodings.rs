//! Sources in the encodings and with the line ends that editors save.

use std::fs;

use bcasm::{Input, Options};

use crate::linker::FORMATS;
use crate::support::*;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Where a Wickit header's checksum of the raw source ends.
const WICKIT_CHECKSUM_END: usize = 0x11;

fn utf16_le(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn utf16_be(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

fn utf32_le(text: &str) -> Vec<u8> {
    text.chars()
        .map(u32::from)
        .flat_map(u32::to_le_bytes)
        .collect()
}

/// A character that Latin-1 lacks becomes `é`.
fn latin_1(text: &str) -> Vec<u8> {
    text.chars()
        .map(|character| u8::try_from(character).unwrap_or(0xe9))
        .collect()
}

/// Returns other ways to save a source that all mean the same, each with a description.
fn ways_to_save(text: &str, format: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = format!("{BYTE_ORDER_MARK}{}", text.replace('\n', "\r\n"));
    let tabs = text.replace("    ", "\t").replace('\n', " \t\n");
    let target = format!(".target {format}");
    let upper_case = text
        .replace(".func", ".FUNC")
        .replace(".end", ".End")
        .replace(&target, &target.to_uppercase());

    vec![
        ("carriage returns", text.replace('\n', "\r").into()),
        ("tabs and trailing spaces", tabs.into()),
        ("no last line feed", text.trim_end().into()),
        (
            "a Latin-1 comment",
            [b"; caf\xe9\n", text.as_bytes()].concat(),
        ),
        ("upper case", upper_case.into()),
        ("UTF-16LE", utf16_le(&windows)),
        ("UTF-16BE", utf16_be(&windows)),
        ("UTF-16LE with no mark", utf16_le(text)),
        ("UTF-32LE", utf32_le(&windows)),
        ("UTF-8 with a mark", windows.into()),
    ]
}

#[test]
fn every_way_to_save_a_source_gives_the_same_program() {
    for format in FORMATS {
        let paths = files(&format!("examples/{format}"), "s");
        let path = paths.iter().find(|path| !is_in(path, "linking")).unwrap();
        let text = fs::read_to_string(path).unwrap();

        let start = if format == "wickit" {
            WICKIT_CHECKSUM_END
        } else {
            0
        };
        let options = Options::new().file_reader(|path| fs::read(path));
        let assemble = |source: &[u8]| {
            // The source keeps its path, so that it finds the files that it includes.
            let input = Input::new(path.to_string_lossy(), source);
            let program = ok(bcasm::link(&[input], &options));
            program.bytes()[start..].to_vec()
        };

        let expected = assemble(text.as_bytes());
        for (way, source) in ways_to_save(&text, format) {
            assert!(assemble(&source) == expected, "{format} with {way}");
        }
    }
}

#[test]
fn the_formatter_keeps_encodings_and_line_ends() {
    let messy = ".target wacc\n.func main ; é😀\nret   r0\n.end";
    let tidy = ".target wacc\n.func main ; é😀\n    ret r0\n.end\n";
    let encoders: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("{BYTE_ORDER_MARK}{text}").into(),
        |text| format!("{text}\x1a").into(),
        |text| utf16_le(&format!("{BYTE_ORDER_MARK}{text}")),
        latin_1,
        utf16_be,
        utf32_le,
    ];

    for encode in encoders {
        assert_eq!(crate::formatter::formatted(&encode(messy)), encode(tidy));
    }
}
