//! Navigation, hover, completion, the outline, highlighting and formatting.

use serde_json::{Value, json};

use super::client::{Client, range};
use crate::support::*;

const SOURCE: &str = ".target wacc
.equ LIMIT, 3
.class Point
    .field x
.end
.class Pixel parent=Point
.end
.macro twice what
top: jnz what, top
.endm
; Does little.
.func top
    .var count, other
top:
    call r0, top
    jmp top
.end
.func main
`😀`: const r0, LIMIT ; é
top: twice r0
    getfield r0, r0, Pixel.x
    jmp top
.end
";

#[test]
fn names_lead_to_the_definition_in_their_scope() {
    let mut client = Client::with("a.s", SOURCE);
    for (line, column, expected) in [
        (18, 16, "a.s 1:5-10"),
        (18, 21, "a.s 1:5-10"),
        (8, 10, "a.s 7:13-17"),
        (8, 16, "a.s 8:0-3"),
        (14, 14, "a.s 11:6-9"),
        (15, 9, "a.s 13:0-3"),
        (21, 9, "a.s 19:0-3"),
        (19, 6, "a.s 7:7-12"),
        (20, 22, "a.s 5:7-12"),
        (20, 27, "a.s 3:11-12"),
        (12, 17, "a.s 12:16-21"),
    ] {
        assert_eq!(
            client.places("definition", "a.s", line, column),
            [expected],
            "{line}:{column}"
        );
    }
    assert_eq!(client.ask("definition", "a.s", 18, 13), Value::Null);
    assert_eq!(
        client.places("references", "a.s", 1, 5),
        ["a.s 1:5-10", "a.s 18:16-21"]
    );
    assert_eq!(
        client.places("references", "a.s", 15, 9),
        ["a.s 13:0-3", "a.s 15:8-11"]
    );
}

#[test]
fn a_typed_format_has_parameters_full_names_and_built_in_names() {
    let source = ".target esharp
.class geo.Rect
    .func geo.Rect#area(width: u32) -> u32
        push u32, width
        call host.println
        call geo.Rect#area
        call host.println
    .end
.end
";
    let mut client = Client::with("a.s", source);
    assert_eq!(client.places("definition", "a.s", 3, 19), ["a.s 2:24-29"]);
    assert_eq!(client.places("definition", "a.s", 5, 19), ["a.s 2:10-23"]);
    assert_eq!(
        client.places("references", "a.s", 4, 19),
        ["a.s 4:13-25", "a.s 6:13-25"]
    );
    let offered = client.ask("completion", "a.s", 4, 13).to_string();
    assert_contains(
        &offered,
        &["\"host.print\"", "\"geo.Rect#area\"", "\"width\""],
    );
    assert_contains(
        &client.ask("hover", "a.s", 3, 9).to_string(),
        &["Encoding: `", "Stack: `"],
    );
}

#[test]
fn a_nested_function_has_its_own_parameters_and_is_a_member() {
    let source = ".target wickit
.template Dog
    .constructor
        .method speak(word)
            load word
        .end
    .end
.end
.func main(word: Dog) -> (Dog) -> Dog
    load word
    getprop speak
    satisfies Dog
.end
";
    let mut client = Client::with("a.s", source);
    for (line, column, expected) in [
        (4, 18, "3:22-26"),
        (9, 10, "8:11-15"),
        (10, 13, "3:16-21"),
        (11, 15, "1:10-13"),
    ] {
        assert_eq!(
            client.places("definition", "a.s", line, column),
            [format!("a.s {expected}")]
        );
    }
}

#[test]
fn an_include_leads_to_its_file() {
    let mut client = Client::with("a.s", ".target wacc\n.include \"b.inc\"\n.assert B\n");
    client.open("b.inc", ".include \"b.inc\"\n.equ B, 1\n");
    assert_eq!(client.places("definition", "a.s", 1, 11), ["b.inc 0:0-0"]);
    assert_eq!(client.places("definition", "a.s", 2, 8), ["b.inc 1:5-6"]);
}

#[test]
fn hover_explains_instructions_directives_and_names() {
    let mut client = Client::with("a.s", SOURCE);
    for (line, column, parts) in [
        (15, 5, &["jmp label", "Jumps.", "Encoding: `"][..]),
        (3, 5, &[".field NAME", "Adds a field"]),
        (1, 0, &["Defines a constant"]),
        (14, 14, &["; Does little.\n.func top"]),
    ] {
        let hover = client.ask("hover", "a.s", line, column);
        assert_contains(hover["contents"]["value"].as_str().unwrap(), parts);
    }
    assert_eq!(
        range(&client.ask("hover", "a.s", 18, 7)["range"]),
        "18:6-11"
    );
}

#[test]
fn completion_suits_the_place() {
    let mut client = Client::with("a.s", SOURCE);
    for (line, column, offered, withheld) in [
        (21, 6, &["jmp", ".var", ".if", "twice"][..], "LIMIT"),
        (15, 8, &["top", "count", "LIMIT", "Point.x", "main"], "jmp"),
        (21, 8, &["`😀`"], "count"),
        (5, 13, &["parent="], "what"),
        (0, 8, &["wacc"], "main"),
    ] {
        let answer = client.ask("completion", "a.s", line, column);
        let items = answer["items"].as_array().unwrap();
        let labels: Vec<_> = items
            .iter()
            .flat_map(|item| item["label"].as_str())
            .collect();
        for name in offered {
            assert!(labels.contains(name), "no {name} in {labels:?}");
        }
        assert!(!labels.contains(&withheld), "{withheld} in {labels:?}");
    }

    let first = &client.ask("completion", "a.s", 18, 18)["items"][0];
    assert_eq!(range(&first["textEdit"]["range"]), "18:16-18");
    assert_eq!(client.ask("completion", "a.s", 18, 25), Value::Null);
}

/// Shows each symbol with its lines and its children, as in `Point 2-4[x 3-3]`.
fn outline(symbols: &Value) -> String {
    let mut shown = Vec::new();
    for symbol in symbols.as_array().unwrap() {
        let name = symbol["name"].as_str().unwrap();
        let first_line = &symbol["range"]["start"]["line"];
        let last_line = &symbol["range"]["end"]["line"];
        let mut text = format!("{name} {first_line}-{last_line}");

        let children = outline(&symbol["children"]);
        if !children.is_empty() {
            text += &format!("[{children}]");
        }
        shown.push(text);
    }
    shown.join(" ")
}

#[test]
fn the_outline_is_nested_and_survives_a_missing_end() {
    let mut client = Client::with("a.s", SOURCE);
    let whole = "LIMIT 1-1 Point 2-4[x 3-3] Pixel 5-6 twice 7-9[top 8-8] top 11-16[top 13-13] \
                 main 17-22[`😀` 18-18 top 19-19]";
    assert_eq!(outline(&client.ask("documentSymbol", "a.s", 0, 0)), whole);
    client.edit("a.s", 16, (0, 4), "");
    assert_eq!(
        outline(&client.ask("documentSymbol", "a.s", 0, 0)),
        whole.replace("11-16", "11-15")
    );
}

/// Decodes the semantic tokens of `source`, each as `TEXT=TYPE`.
fn semantic_tokens(source: &str) -> Vec<String> {
    let mut client = Client::with("a.s", source);
    let data = client.ask("semanticTokens/full", "a.s", 0, 0)["data"].take();
    let numbers: Vec<usize> = serde_json::from_value(data).unwrap();
    let types = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];

    // Columns count UTF-16 units.
    let lines: Vec<Vec<u16>> = source
        .lines()
        .map(|line| line.encode_utf16().collect())
        .collect();

    let mut tokens = Vec::new();
    let mut line = 0;
    let mut column = 0;
    for &[line_step, column_step, length, kind, _modifiers] in numbers.as_chunks::<5>().0 {
        // A column is relative to the token before, if that is on the same line.
        if line_step > 0 {
            column = 0;
        }
        line += line_step;
        column += column_step;

        let text = String::from_utf16(&lines[line][column..column + length]).unwrap();
        tokens.push(format!("{text}={}", types[kind].as_str().unwrap()));
    }
    tokens
}

#[test]
fn tokens_are_classified() {
    let source = "\
.target wacc
.func f args=1
`😀`: ldstr r0, \"é😀\" ; c
    jmp `😀`
.end";
    assert_eq!(
        semantic_tokens(source).join(" "),
        ".target=macro .func=macro f=function args=property 1=number `😀`=label ldstr=keyword \
         r0=variable \"é😀\"=string ; c=comment jmp=keyword `😀`=label .end=macro"
    );
}

#[test]
fn formatting_replaces_the_text_unless_it_has_syntax_errors() {
    let mut client = Client::with("a.s", ".target wacc\n.func main\nret  r0\n.end ; 😀");
    let edits = client.ask("formatting", "a.s", 0, 0);
    assert_eq!(
        edits[0]["newText"],
        ".target wacc\n.func main\n    ret r0\n.end ; 😀\n"
    );
    assert_eq!(edits[0]["range"]["end"], json!({"line": 3, "character": 9}));
    client.edit("a.s", 2, (0, 0), "(");
    assert_eq!(client.ask("formatting", "a.s", 0, 0), Value::Null);
    client.open("b.s", ".target wacc\n");
    assert_eq!(client.ask("formatting", "b.s", 0, 0), json!([]));
}

const GENERATED: &str = r#".target wacc
.equ STEP, 1
.macro getter name, value=STEP
    .private helper
    .func `get_\{name}`
        ldstr r0, "is \{value}"
        call r0, helper
        ret r0
    .end
    .func helper
        ret r0
    .end
.endm
.macro define names...
    .for name, names...
        .equ name, 1
    .endr
.endm
.macro local variable, label
    .var variable
label:
.endm
getter size
define ONE, TWO
.func main
    .alias total, r1
    local count, again
    call total, get_size
    const r0, TWO
    ldvar r0, count
    jmp again
.end
"#;

#[test]
fn names_that_macros_define_lead_to_their_arguments() {
    let mut client = Client::with("a.s", GENERATED);
    for (line, column, expected) in [
        (27, 17, "a.s 22:7-11"),
        (28, 15, "a.s 23:12-15"),
        (29, 15, "a.s 26:10-15"),
        (30, 9, "a.s 26:17-22"),
        (27, 10, "a.s 25:11-16"),
        (2, 27, "a.s 1:5-9"),
        (4, 18, "a.s 2:14-18"),
        (5, 25, "a.s 2:20-25"),
        (6, 18, "a.s 9:10-16"),
        (15, 14, "a.s 14:9-13"),
        (14, 16, "a.s 13:14-19"),
    ] {
        assert_eq!(
            client.places("definition", "a.s", line, column),
            [expected],
            "{line}:{column}"
        );
    }
    assert_eq!(
        client.places("references", "a.s", 23, 13),
        ["a.s 23:12-15", "a.s 28:14-17"]
    );
}
