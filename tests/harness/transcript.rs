//! Writes what a command did as the text of a snapshot.

use crate::shell::Output;

/// Shows the command, its standard output, and then its standard error and status if it has any.
pub fn entry(command: &str, output: &Output) -> String {
    let mut text = format!("$ {command}\n");
    text += &stream(&output.stdout);
    if !output.stderr.is_empty() {
        text += "[stderr]\n";
        text += &stream(&output.stderr);
    }
    if output.status != 0 {
        text += &format!("[status {}]\n", output.status);
    }
    text
}

/// Shows any bytes as whole lines of visible text.
///
/// A hidden byte is shown as `‹1b›` and not as `\x1b`, because bcasm writes backslash escapes
/// itself, and a snapshot must tell an escaped character from one that got through.
fn stream(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if is_hidden(character) {
                push_bytes(&mut text, character.to_string().as_bytes());
            } else {
                text.push(character);
            }
        }
        push_bytes(&mut text, chunk.invalid());
    }

    if !text.is_empty() && !text.ends_with('\n') {
        text += "\n[no line feed]\n";
    }
    text
}

fn is_hidden(character: char) -> bool {
    match character {
        '\n' | '\t' => false,
        // These have no width, or change the direction of the text.
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        '\u{feff}' => true,
        _ => character.is_control(),
    }
}

fn push_bytes(text: &mut String, bytes: &[u8]) {
    for byte in bytes {
        *text += &format!("‹{byte:02x}›");
    }
}
