//! A language server for the sources of every target.

mod capabilities;
mod client;
mod completion;
mod diagnostics;
mod edits;
mod file_path;
mod highlight;
mod hover;
mod index;
mod markup;
mod navigation;
mod params;
mod position;
mod publish;
mod quick_fix;
mod rename;
mod server;
mod transport;
mod uri;
mod workspace;

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver};

use self::server::Server;
use self::transport::Incoming;
use self::workspace::Workspace;
use crate::driver::Options;
use crate::syntax::FileReader;

/// How a client left.
pub(crate) enum Departure {
    /// It asked for a shutdown first, as the protocol requires.
    Orderly,
    Abrupt,
}

/// Serves one client until it leaves.
pub(crate) fn serve(
    input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    options: Options,
    disk: FileReader,
) -> io::Result<Departure> {
    let queue = read_ahead(input);
    let mut server = Server::new(Workspace::new(options, disk), output);

    loop {
        let incoming = match queue.try_recv() {
            Ok(incoming) => incoming,
            Err(_) => {
                // The client has paused, so this is the time to check what it has typed.
                server.publish()?;
                let Ok(incoming) = queue.recv() else { break };
                incoming
            }
        };
        match incoming? {
            Incoming::Exit => break,
            Incoming::Message(message) => server.handle(message)?,
            Incoming::Malformed(response) => transport::write_json(server.output, &response)?,
        }
    }

    server.publish()?;
    if server.is_shut_down() {
        Ok(Departure::Orderly)
    } else {
        Ok(Departure::Abrupt)
    }
}

/// Reads messages on another thread, so that a burst of keystrokes can be checked once.
fn read_ahead(mut input: impl BufRead + Send + 'static) -> Receiver<io::Result<Incoming>> {
    let (sender, queue) = mpsc::channel();
    std::thread::spawn(move || {
        while let Some(incoming) = transport::read(&mut input).transpose() {
            let input_failed = incoming.is_err();
            let server_is_gone = sender.send(incoming).is_err();
            if input_failed || server_is_gone {
                break;
            }
        }
    });
    queue
}
