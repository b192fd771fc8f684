//! Lexing and parsing a large file on a second core.
//!
//! How a line lexes and parses never depends on the lines before it, so a thread can work ahead of
//! the assembler. A line that it cannot parse is passed on as tokens only, and is parsed again if it
//! is reached: the diagnostics are the same either way.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread;

use super::token::{Kind, Lexer, Token};
use super::tree::{Forest, TreeSize};
use super::{Line, Span};

/// Below this, starting a thread costs more than it saves.
const MIN_BYTES: usize = 128 << 10;
const TOKENS_PER_BATCH: usize = 32 << 10;
const BATCHES_AHEAD: usize = 3;

/// Some lines, packed so that they cross between cores in few cache lines.
#[derive(Default)]
struct Batch {
    /// Each with the bytes since the token before, and its length; 0 if its span is in `spans`.
    tokens: Vec<(Kind, u8, u8)>,
    spans: Vec<Span>,
    trees: Forest,
    /// Each line's token count, and its tree if it has one.
    lines: Vec<(u32, Option<TreeSize>)>,
    is_last: bool,
}

pub(super) struct ReadAhead<'a> {
    text: &'a [u8],
    base: u32,
    full: Receiver<Batch>,
    used: Sender<Batch>,
    batch: Batch,
    next_line: usize,
    next_token: usize,
    next_span: usize,
    /// The end of the last token.
    position: u32,
}

impl<'a> ReadAhead<'a> {
    /// `None` if it would not pay, or no thread can be had. The thread ends when this is dropped.
    pub(super) fn start(text: &'a Arc<Vec<u8>>, base: u32) -> Option<Self> {
        if text.len() < MIN_BYTES || thread::available_parallelism().map_or(1, usize::from) < 2 {
            return None;
        }
        let (send, full) = mpsc::sync_channel(BATCHES_AHEAD);
        let (used, spare) = mpsc::channel();
        let shared = text.clone();
        thread::Builder::new().spawn(move || produce(&shared, base, &send, &spare)).ok()?;
        Some(ReadAhead {
            text,
            base,
            full,
            used,
            batch: Batch::default(),
            next_line: 0,
            next_token: 0,
            next_span: 0,
            position: base,
        })
    }

    /// Fills an empty `line`. False at the end of the file.
    #[inline]
    pub(super) fn read_line(&mut self, line: &mut Line<'a>) -> bool {
        while self.next_line == self.batch.lines.len() {
            if self.batch.is_last {
                return false;
            }
            let batch = self.full.recv().expect("the thread sends a last batch before it ends");
            // The thread may have finished, and then needs no more buffers.
            let _ = self.used.send(std::mem::replace(&mut self.batch, batch));
            (self.next_line, self.next_token, self.next_span) = (0, 0, 0);
        }
        let (count, tree) = self.batch.lines[self.next_line];
        let (text, base, mut position) = (self.text, self.base, self.position);
        let packed = &self.batch.tokens[self.next_token..][..count as usize];
        line.tokens.extend(packed.iter().map(|&(kind, gap, length)| {
            let start = position + u32::from(gap);
            let mut span = Span { start, end: start + u32::from(length) };
            if length == 0 {
                span = self.batch.spans[self.next_span];
                self.next_span += 1;
            }
            position = span.end;
            let text = &text[(span.start - base) as usize..(span.end - base) as usize];
            Token { kind, text, span, scope: 0 }
        }));
        self.position = position;
        if let Some(size) = tree {
            self.batch.trees.take(size, &mut line.tree);
            line.is_parsed = true;
        }
        self.next_line += 1;
        self.next_token += count as usize;
        true
    }
}

fn produce(text: &[u8], base: u32, send: &SyncSender<Batch>, spare: &Receiver<Batch>) {
    let mut lexer = Lexer::new(text, base);
    let mut line = Line::default();
    let mut position = base;
    loop {
        let mut batch = spare.try_recv().unwrap_or_default();
        batch.tokens.clear();
        batch.spans.clear();
        batch.trees.clear();
        batch.lines.clear();
        while batch.tokens.len() < TOKENS_PER_BATCH && lexer.read_line(&mut line.tokens) {
            if !line.tokens.is_empty() {
                // Whether `<` and `?` are operators depends on the target.
                let depends = line
                    .tokens
                    .iter()
                    .any(|token| matches!(token.kind, Kind::Ordering | Kind::Question));
                let tree = (!depends && line.parse(false).is_ok())
                    .then(|| batch.trees.add(&line.tree))
                    .flatten();
                batch.lines.push((line.tokens.len() as u32, tree));
                batch.tokens.extend(line.tokens.iter().map(|&Token { kind, span, .. }| {
                    let gap = span.start - std::mem::replace(&mut position, span.end);
                    match (u8::try_from(gap), u8::try_from(span.end - span.start)) {
                        (Ok(gap), Ok(length @ 1..)) => (kind, gap, length),
                        _ => {
                            batch.spans.push(span);
                            (kind, 0, 0)
                        }
                    }
                }));
                line.tokens.clear();
            }
        }
        let is_last = batch.tokens.len() < TOKENS_PER_BATCH;
        if send.send(Batch { is_last, ..batch }).is_err() || is_last {
            return;
        }
    }
}
