//! A language server for the sources of every target.

mod completion;
mod diagnostics;
mod highlight;
mod hover;
mod index;
mod navigation;
mod position;
mod server;
mod transport;
mod uri;
mod workspace;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;

use self::server::Server;
use self::transport::Incoming;
use self::workspace::Workspace;
use crate::driver::Options;
use crate::syntax::FileReader;

/// Serves one client until it leaves. True if it asked for a shutdown first, as it should.
pub(crate) fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
    options: Options,
    disk: FileReader,
) -> io::Result<bool> {
    // Reading ahead lets a burst of keystrokes be checked once.
    let (sender, queue) = mpsc::channel();
    std::thread::spawn(move || {
        while let Some(incoming) = transport::read(&mut input).transpose() {
            let broken = incoming.is_err();
            if sender.send(incoming).is_err() || broken {
                break;
            }
        }
    });
    let mut server = Server::new(Workspace::new(options, disk), output);
    loop {
        let incoming = match queue.try_recv() {
            Ok(incoming) => incoming,
            Err(_) => {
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
    Ok(server.is_shut_down())
}
