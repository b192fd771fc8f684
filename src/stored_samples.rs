//! What the stored files in `tests/samples/` decode to.
//!
//! A stored file follows the order of Rust fields and enum variants, so a change to that order
//! still compiles and still reads back what it writes. Here each sample is printed field by field
//! and compared with the `.decoded` file beside it, which `BLESS=1` rewrites.
//!
//! The labels are spelled out, not derived, so that renaming or moving a type changes no snapshot.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use crate::debug_info::{DebugInfo, FunctionInfo, PoolEntryInfo, PoolEntryKind};
use crate::driver::read_object;
use crate::link::{Archive, DebugFile, Import, Symbols, Visibility};
use crate::source::{SourceMap, Span};

#[test]
fn samples_decode_to_their_snapshots() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let bless = std::env::var_os("BLESS").is_some_and(|value| value == "1");

    let mut checked = 0;
    for entry in walkdir::WalkDir::new(samples).sort_by_file_name() {
        let sample = entry.unwrap().into_path();
        let Some(lines) = describe_file(&sample) else {
            continue;
        };
        let decoded = lines.join("\n") + "\n";

        let snapshot = sample.with_added_extension("decoded");
        if bless {
            fs::write(&snapshot, &decoded).unwrap();
        }
        let expected = fs::read_to_string(&snapshot).unwrap_or_default();
        assert!(
            decoded == expected,
            "{} does not decode to its snapshot:\n{}",
            sample.display(),
            similar::TextDiff::from_lines(&expected, &decoded).unified_diff()
        );
        checked += 1;
    }
    assert!(checked > 0, "there are no samples");
}

/// Returns `None` for a file that is no object, archive or debug file.
fn describe_file(path: &Path) -> Option<Vec<String>> {
    let read = || Arc::new(fs::read(path).unwrap());
    let lines = match path.extension()?.to_str()? {
        "bco" => describe_object(&read()),
        "bca" => describe_archive(&read()),
        "bcd" => describe_debug_file(&read(), &fs::read(path.with_extension("")).unwrap()),
        _ => return None,
    };
    Some(lines.unwrap_or_else(|| panic!("{} does not decode", path.display())))
}

fn describe_archive(file: &Arc<Vec<u8>>) -> Option<Vec<String>> {
    let mut lines = Vec::new();
    for member in Archive::read(file).ok()?.members {
        lines.push(format!("member {}", member.name));
        for line in describe_object(&member.object.into())? {
            lines.push(format!("  {line}"));
        }
    }
    Some(lines)
}

/// Leaves out the module, which is in its format's own encoding. The linker's tests cover it.
fn describe_object(file: &Arc<Vec<u8>>) -> Option<Vec<String>> {
    let (unit, sources) = read_object(file).ok()?;
    let word_bits = unit.settings.word_size.map(|size| size.bits());

    let mut lines = vec![
        format!("target {}", unit.settings.target.name()),
        format!("word size {}", or_none(word_bits)),
    ];
    lines.extend(describe_symbols(&unit.symbols, &sources));
    lines.extend(describe_relocs(&unit.symbols, &sources));
    lines.extend(describe_debug_info(&unit.debug, &sources));
    lines.extend(describe_sources(sources));
    Some(lines)
}

/// The binary's length and checksum are not printed, since the file opens only if they match.
fn describe_debug_file(file: &Arc<Vec<u8>>, binary: &[u8]) -> Option<Vec<String>> {
    let file = DebugFile::read(file, binary)?;

    let mut lines = Vec::new();
    if let Some(target) = &file.target {
        let word_bits = file.word_size.map(|size| size.bits());
        lines.push(format!("target {target}"));
        lines.push(format!("word size {}", or_none(word_bits)));
    }
    lines.extend(file.debug.pool.iter().flat_map(describe_pool_entry));
    lines.extend(describe_debug_info(&file.debug, &file.sources));
    lines.extend(describe_sources(file.sources));
    Some(lines)
}

fn describe_pool_entry(entry: &PoolEntryInfo) -> Vec<String> {
    let kind = match entry.kind {
        PoolEntryKind::Function => "function",
        PoolEntryKind::UnsizedFunction => "unsized-function",
        PoolEntryKind::Frozen => "frozen",
        PoolEntryKind::Integer => "integer",
        PoolEntryKind::Bytes => "bytes",
    };
    let mut lines = vec![format!(
        "entry place={} length={} kind={kind} is_place_stated={}",
        entry.place, entry.length, entry.is_place_stated
    )];
    for reference in &entry.references {
        lines.push(format!(
            "  reference position={} target={}",
            reference.position, reference.target
        ));
    }
    lines
}

fn describe_symbols(symbols: &Symbols, sources: &SourceMap) -> Vec<String> {
    let mut lines = Vec::new();
    for (_, key, symbol) in symbols.iter() {
        let import = match symbol.import {
            Import::Implied => "implied",
            Import::Declared => "declared",
            Import::Optional => "optional",
        };
        lines.push(format!(
            "symbol kind={} name={} import={import} first_use={}",
            key.0.noun(),
            quoted(&key.1),
            describe_span(symbol.first_use, sources)
        ));

        if let Some(definition) = symbol.definition {
            let visibility = match definition.visibility {
                Visibility::Exported => "exported",
                Visibility::Local => "local",
                Visibility::Private => "private",
                Visibility::Shared => "shared",
            };
            lines.push(format!(
                "  definition index={} visibility={visibility} span={}",
                definition.index,
                describe_span(definition.span, sources)
            ));
        }
    }
    lines
}

/// A kind is only a number here. What it means to its format is checked by linking the samples.
fn describe_relocs(symbols: &Symbols, sources: &SourceMap) -> Vec<String> {
    let mut lines = Vec::new();
    for reloc in &symbols.relocs {
        lines.push(format!(
            "relocation kind={:#04x} symbol={} item={} position={} member={} span={}",
            reloc.kind,
            quoted(symbols.name(reloc.symbol)),
            reloc.item,
            reloc.position,
            or_none(reloc.member.as_ref().map(|name| quoted(name))),
            describe_span(reloc.span, sources)
        ));
    }
    lines
}

fn describe_debug_info(debug: &DebugInfo, sources: &SourceMap) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, function) in debug.functions.iter().enumerate() {
        lines.extend(describe_function(number, function, sources));
    }
    for (item, info) in &debug.items {
        lines.push(format!(
            "item kind={} owner={} index={} name={} span={}",
            item.kind.noun(),
            or_none(item.owner),
            item.index,
            quoted(&info.name),
            describe_span(info.span, sources)
        ));
    }
    lines
}

fn describe_function(number: usize, function: &FunctionInfo, sources: &SourceMap) -> Vec<String> {
    let mut lines = vec![format!(
        "function {number} name={} span={}",
        quoted(&function.name),
        describe_span(function.span, sources)
    )];
    for &(position, start) in function.lines.iter() {
        let span = describe_span(start.into(), sources);
        lines.push(format!("  line position={position} span={span}"));
    }
    for (position, name) in function.labels.iter() {
        lines.push(format!("  label position={position} name={}", quoted(name)));
    }
    for local in &function.locals {
        lines.push(format!(
            "  local is_argument={} index={} name={}",
            local.is_argument,
            local.index,
            quoted(&local.name)
        ));
    }
    lines
}

/// A map's regions are private, so this asks about every position and prints where answers change.
fn describe_sources(mut sources: SourceMap) -> Vec<String> {
    let mut lines = Vec::new();
    for file in sources.files() {
        let starts = file.line_starts();
        lines.push(format!("file name={} line_starts={starts:?}", file.name));
    }

    // A map that is appended starts after the last position in use.
    let last_position = sources.append(SourceMap::default()).unwrap();
    let mut previous = String::new();
    for start in 1..=last_position {
        let context = describe_context(Span { start, end: start }, &sources);
        if context != previous {
            lines.push(format!("from position {start}: {context}"));
            previous = context;
        }
    }
    lines.push(format!("last position {last_position}"));
    lines
}

/// Names the file that holds `span`, the lines that led there, and the `.loc` in force.
fn describe_context(span: Span, sources: &SourceMap) -> String {
    let mut parts = Vec::new();
    if let Some(name) = sources.binary_at(span) {
        parts.push(format!("binary {name}"));
    }
    if let Some(location) = sources.locate(span) {
        parts.push(format!("source {}", location.file.name));
    }
    for (parent, words) in sources.chain(span) {
        parts.push(format!("{words} {}", describe_span(parent, sources)));
    }
    if let Some(origin) = sources.origin(span) {
        parts.push(format!(
            "loc file={} line={} column={}",
            origin.file, origin.line, origin.column
        ));
    }
    parts.join(", ")
}

fn describe_span(span: Span, sources: &SourceMap) -> String {
    let place = sources
        .locate(span)
        .map(|location| format!("{}:{}", location.file.name, location.line));
    format!("{}..{}({})", span.start, span.end, or_none(place))
}

fn quoted(name: &[u8]) -> String {
    format!("\"{}\"", name.escape_ascii())
}

fn or_none(value: Option<impl ToString>) -> String {
    value.map_or("none".to_owned(), |value| value.to_string())
}
