//! Starting, stopping, and clients that make mistakes.

use serde_json::{Value, json};

use super::client::{Client, frame};
use crate::support::*;

const INITIALIZE: &str = r#"{"id":1,"method":"initialize","params":{}}"#;
const SHUTDOWN: &str = r#"{"id":2,"method":"shutdown"}"#;
const EXIT: &str = r#"{"method":"exit"}"#;

/// Returns the exit status, and the error code of each response or 0.
fn session(input: &str) -> (i32, Vec<i64>) {
    let ran = Scratch::new().bcasm_with(&["lsp", "--stdio"], input.as_bytes());

    let mut codes = Vec::new();
    for framed in ran.text().split("Content-Length") {
        let Some((_header, body)) = framed.split_once("\r\n\r\n") else {
            continue;
        };
        let message: Value = serde_json::from_str(body).unwrap();
        let is_response = message.get("id").is_some();
        if is_response {
            codes.push(message["error"]["code"].as_i64().unwrap_or(0));
        }
    }
    (ran.status, codes)
}

#[test]
fn the_status_tells_whether_a_shutdown_came_first() {
    let messages = [SHUTDOWN, INITIALIZE, SHUTDOWN, SHUTDOWN, EXIT]
        .map(frame)
        .concat();
    assert_eq!(session(&messages), (0, vec![-32002, 0, 0, -32600]));
    assert_eq!(
        session(&[INITIALIZE, EXIT].map(frame).concat()),
        (1, vec![0])
    );
    assert_eq!(session("Content-Length: 50\r\n\r\n{"), (1, vec![]));
}

#[test]
fn malformed_messages_are_answered_and_the_server_goes_on() {
    for (bad, codes) in [
        (frame("{not json"), &[-32700][..]),
        (frame(&"[".repeat(10_000)), &[-32700]),
        (frame("[1, \"shutdown\"]"), &[-32600]),
        (frame(r#"{"id":1.5,"method":"shutdown"}"#), &[-32600]),
        (frame(r#"{"id":3,"method":"other"}"#), &[-32601]),
        (
            frame(r#"{"id":3,"method":"textDocument/hover","params":7}"#),
            &[-32602],
        ),
        (
            frame(r#"{"method":"textDocument/didOpen","params":{"textDocument":[]}}"#),
            &[],
        ),
        (
            frame(r#"{"method":"textDocument/didChange","params":{"textDocument":{"uri":"x:"}}}"#),
            &[],
        ),
        (
            "Content-Length: 99999999999999\r\n\r\n".to_owned(),
            &[-32700],
        ),
        ("Content-Length: many\r\n\r\n{}".to_owned(), &[]),
    ] {
        let input = [frame(INITIALIZE), bad, frame(SHUTDOWN), frame(EXIT)].concat();
        assert_eq!(
            session(&input),
            (0, [&[0], codes, &[0]].concat()),
            "{input:.200}"
        );
    }
}

#[test]
fn half_a_surrogate_pair_takes_one_column() {
    let mut client = Client::start(&[]);
    let text = r#".target wacc\n.assert \"\ud83d\\\\ud83\ud83d\ude00\" == nothing"#;
    let document = format!(r#"{{"uri":"{}","text":"{text}"}}"#, client.uri("a.s"));
    client.send_text(&format!(
        r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{document}}}}}"#
    ));
    assert_eq!(client.errors("a.s"), ["1:23-30 undefined"]);
}

#[test]
fn a_buffer_with_no_file_is_served() {
    let mut client = Client::start(&[]);
    let document = json!({"uri": "untitled:Untitled-1", "text": ".equ a, a"});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    let params = json!({"textDocument": document, "position": {"line": 0, "character": 8}});
    assert_eq!(
        client.request("textDocument/definition", params)[0]["uri"],
        document["uri"]
    );
}

#[test]
fn random_edits_never_stop_the_server() {
    let pieces = [
        ".func f(a: T)",
        ".end",
        ".macro m a",
        ".endm",
        ".rept 2, n",
        ".class A",
        ".field x",
        "A.x",
        ".include \"a.s\"",
        ".var a,",
        "l:",
        "\n",
        "\n",
        "\r",
        "\"",
        "`",
        "😀",
        "<",
        ",",
        ";",
        " ",
        "\x1a",
    ];
    let mut rng = fastrand::Rng::with_seed(7);
    let mut client = Client::with("a.s", include_str!("../../../examples/hello.s"));
    for _ in 0..40 {
        let line = rng.u32(..25);
        let column = rng.u32(..12);
        let end_column = rng.u32(..12);
        let piece = pieces[rng.usize(..pieces.len())];
        client.edit("a.s", line, (column, end_column), piece);

        for what in [
            "definition",
            "references",
            "hover",
            "completion",
            "formatting",
        ] {
            client.ask(what, "a.s", line, column + rng.u32(..4));
        }
        assert!(client.ask("documentSymbol", "a.s", 0, 0).is_array());
        assert!(client.ask("semanticTokens/full", "a.s", 0, 0)["data"].is_array());
    }
    assert_eq!(client.ask("hover", "a.s", u32::MAX, u32::MAX), Value::Null);
}
