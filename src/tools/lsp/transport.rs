//! Reading and writing messages. `lsp_server`'s own reader gives up at the first malformed one, and
//! allocates whatever length a header claims. Its writer leaves control characters raw.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::source::EscapedJson;

const MAX_HEADER_BYTES: u64 = 1 << 16;
const MAX_MESSAGE_BYTES: u64 = 1 << 30;
const LENGTH_HEADER: &str = "content-length:";

/// One message from the client.
pub(super) enum Incoming {
    Message(Message),
    Exit,
    /// A message that is not JSON-RPC, with the response to it.
    Malformed(Value),
}

/// Reads the next message, or returns `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let Some(length) = read_headers(input)? else {
        return Ok(None);
    };
    if length > MAX_MESSAGE_BYTES {
        let message = "a message may be at most 1 GiB";
        return Ok(Some(malformed(None, ErrorCode::ParseError, message)));
    }

    // The buffer grows with what arrives, since the length may be a lie.
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    if (body.len() as u64) < length {
        return Ok(None);
    }
    Ok(Some(parse(&body)))
}

/// Reads up to the body of the next message, and returns that body's length.
///
/// Whatever comes before a length is skipped, so that the stream recovers from a bad header.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }

        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok();
        } else if line.is_empty() && length.is_some() {
            return Ok(length);
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    // An editor sends the bytes of a Latin-1 file as they are.
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&replace_lone_surrogates(&text)));
    let value: Value = match parsed {
        Ok(value) => value,
        Err(error) => return malformed(None, ErrorCode::ParseError, &error.to_string()),
    };
    let id = value.get("id").cloned();
    let has_id = id.as_ref().is_some_and(|id| !id.is_null());

    // Serde would also read a message from an array of its fields.
    let message = match value {
        Value::Object(_) => serde_json::from_value(value).ok(),
        _ => None,
    };
    match message {
        Some(Message::Notification(notification)) if notification.method == "exit" => {
            Incoming::Exit
        }
        // A request whose id does not fit is read as a notification, but its sender still waits.
        Some(Message::Notification(_)) if has_id => {
            let message = "an id is a string or a 32-bit integer";
            malformed(id, ErrorCode::InvalidRequest, message)
        }
        Some(message) => Incoming::Message(message),
        None => malformed(id, ErrorCode::InvalidRequest, "this is no JSON-RPC message"),
    }
}

/// Replaces each escape of half a surrogate pair by U+FFFD, which takes one column too. JSON allows
/// such escapes, and a string of Rust cannot hold them.
fn replace_lone_surrogates(json: &str) -> String {
    const ESCAPE_LENGTH: usize = r"\u0000".len();

    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        mended.push_str(&rest[..backslash]);
        rest = &rest[backslash..];

        let next_unit = rest.get(ESCAPE_LENGTH..).and_then(escaped_unit);
        let (written, length) = match (escaped_unit(rest), next_unit) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => {
                (&rest[..2 * ESCAPE_LENGTH], 2 * ESCAPE_LENGTH)
            }
            (Some(0xd800..0xe000), _) => (r"\ufffd", ESCAPE_LENGTH),
            // An escaped backslash starts no escape of its own.
            _ if rest.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        mended.push_str(written);
        rest = &rest[length..];
    }
    mended + rest
}

/// Returns the UTF-16 unit whose escape `json` starts with.
fn escaped_unit(json: &str) -> Option<u16> {
    let digits = json.strip_prefix(r"\u")?.get(..4)?;
    u16::from_str_radix(digits, 16).ok()
}

fn malformed(id: Option<Value>, code: ErrorCode, message: &str) -> Incoming {
    let error = json!({"code": code as i32, "message": message});
    Incoming::Malformed(json!({"jsonrpc": "2.0", "id": id, "error": error}))
}

pub(super) fn write(output: &mut dyn Write, message: impl Into<Message>) -> io::Result<()> {
    let mut value = serde_json::to_value(message.into())?;
    value["jsonrpc"] = "2.0".into();
    write_json(output, &value)
}

/// Writes any message, even a response whose id `lsp_server` cannot hold.
pub(super) fn write_json(output: &mut dyn Write, message: &Value) -> io::Result<()> {
    let text = EscapedJson(message).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}
