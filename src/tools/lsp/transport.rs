//! Reading messages. `lsp_server`'s own reader gives up at the first malformed one, and allocates
//! whatever length a header claims.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const MAX_HEADER_BYTES: u64 = 1 << 16;
const MAX_MESSAGE_BYTES: u64 = 1 << 30;
const LENGTH: &str = "content-length:";

pub(super) enum Incoming {
    Message(Message),
    Exit,
    /// With the response to it.
    Malformed(Value),
}

/// `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let mut length = None;
    // Whatever comes before a length is skipped, so that the stream recovers from a bad header.
    let length: u64 = loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        match (line.rsplit_once(LENGTH), length) {
            (Some((_, value)), _) => length = value.trim().parse().ok(),
            (None, Some(length)) if line.is_empty() => break length,
            _ => {}
        }
    };
    if length > MAX_MESSAGE_BYTES {
        return Ok(Some(malformed(
            None,
            ErrorCode::ParseError,
            "a message may be at most 1 GiB",
        )));
    }
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Ok(None);
    }
    Ok(Some(parse(&body)))
}

fn parse(body: &[u8]) -> Incoming {
    // An editor sends the bytes of a Latin-1 file as they are.
    let value: Value = match serde_json::from_str(&String::from_utf8_lossy(body)) {
        Ok(value) => value,
        Err(error) => return malformed(None, ErrorCode::ParseError, &error.to_string()),
    };
    let (id, is_object) = (value.get("id").cloned(), value.is_object());
    match serde_json::from_value(value).ok().filter(|_| is_object) {
        Some(Message::Notification(notification)) if notification.method == "exit" => {
            Incoming::Exit
        }
        Some(Message::Notification(_)) if id.as_ref().is_some_and(|id| !id.is_null()) => malformed(
            id,
            ErrorCode::InvalidRequest,
            "an id is a string or a 32-bit integer",
        ),
        Some(message) => Incoming::Message(message),
        None => malformed(id, ErrorCode::InvalidRequest, "this is no JSON-RPC message"),
    }
}

fn malformed(id: Option<Value>, code: ErrorCode, message: &str) -> Incoming {
    let error = json!({"code": code as i32, "message": message});
    Incoming::Malformed(json!({"jsonrpc": "2.0", "id": id, "error": error}))
}

/// For a response whose id `lsp_server` cannot hold.
pub(super) fn write_json(output: &mut dyn Write, message: &Value) -> io::Result<()> {
    let text = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
    output.flush()
}
