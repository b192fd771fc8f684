//! Ending the processes that someone else's VM starts.

use std::io::Write;
use std::process::{Child, Command};
use std::time::Duration;

use wait_timeout::ChildExt;

/// How long the leader may take to end the group.
const LEADER_TIMEOUT: Duration = Duration::from_secs(2);

/// What the leader does. It learns the VM's process id, and waits for its input to close. Then it
/// kills the group that the VM may have made for itself, as `timeout` does, and at last its own.
#[cfg(unix)]
const LEADER_SCRIPT: &str = r#"read vm && { read end; kill -s KILL -- "-$vm"; }; kill -s KILL 0"#;

/// Ends the VM and everything it started, when dropped or when this process dies.
///
/// Its leader is a shell in a new group. A group without such a leader would outlive a Ctrl-C,
/// which reaches only the terminal's group.
pub(super) struct ProcessGroup {
    leader: Child,
}

impl ProcessGroup {
    /// Makes a group in which `command` will start.
    #[cfg(unix)]
    pub(super) fn around(command: &mut Command) -> Option<Self> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let leader = Command::new("/bin/sh")
            .args(["-c", LEADER_SCRIPT])
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        let group = ProcessGroup {
            leader: leader.ok()?,
        };
        command.process_group(group.leader.id().try_into().ok()?);
        Some(group)
    }

    #[cfg(not(unix))]
    pub(super) fn around(_: &mut Command) -> Option<Self> {
        None
    }

    /// Takes in the group that `vm` may come to lead.
    pub(super) fn follow(&mut self, vm: &Child) {
        if let Some(input) = &mut self.leader.stdin {
            // This fails only if the VM has killed the whole group already.
            let _ = input.write_all(format!("{}\n", vm.id()).as_bytes());
        }
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        // The end of its input tells the leader to kill the group.
        drop(self.leader.stdin.take());

        // The leader does not answer if the VM has stopped the whole group.
        if !matches!(self.leader.wait_timeout(LEADER_TIMEOUT), Ok(Some(_))) {
            let _ = self.leader.kill();
            let _ = self.leader.wait();
        }
    }
}
