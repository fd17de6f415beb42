//! Runs cargo and rustc, and stops them when their result is no longer wanted.

use std::io::{self, Read};
use std::process::{Child, Command, Output, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crate::Error;

const POLL: Duration = Duration::from_millis(5);

/// The caller's means to stop a build, if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Cancel<'a>(pub Option<&'a AtomicBool>);

impl Cancel<'_> {
    /// Waits a moment, unless the build is cancelled.
    pub fn pause(self) -> Result<(), Error> {
        if self.0.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::Cancelled);
        }
        thread::sleep(POLL);
        Ok(())
    }
}

/// Lets cancellation reach the command's own children. Ctrl-C then does not, so this is only for a command that has
/// long-running ones.
pub(crate) fn lead_group(command: &mut Command, cancel: Cancel) {
    #[cfg(unix)]
    if cancel.0.is_some() {
        std::os::unix::process::CommandExt::process_group(command, 0);
    }
}

/// Runs a command to its end and collects what it wrote.
pub(crate) fn run(command: &mut Command, cancel: Cancel) -> Result<Output, Error> {
    let program = command.get_program().to_string_lossy().into_owned();
    let cannot_run = |cause: io::Error| Error::NoToolchain {
        program: program.clone(),
        cause: if cause.kind() == io::ErrorKind::NotFound { "it is not installed".into() } else { cause.to_string() },
    };
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    if cancel.0.is_none() {
        return command.output().map_err(cannot_run);
    }
    let mut child = command.spawn().map_err(cannot_run)?;
    let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));
    let status = loop {
        if let Some(status) = child.try_wait().map_err(cannot_run)? {
            break status;
        }
        cancel.pause().inspect_err(|_| kill_with_children(&mut child))?;
    };
    Ok(Output { status, stdout: stdout.join().unwrap_or_default(), stderr: stderr.join().unwrap_or_default() })
}

fn drain(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<Vec<u8>> {
    thread::spawn(|| {
        let mut bytes = Vec::new();
        if let Some(mut pipe) = pipe {
            _ = pipe.read_to_end(&mut bytes);
        }
        bytes
    })
}

fn kill_with_children(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    _ = child.kill();
    _ = child.wait();
}
