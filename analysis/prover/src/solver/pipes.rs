//! A child's input and output, neither of which may keep us waiting for long: a solver can stop
//! reading, or stop writing, for ever.

use std::collections::VecDeque;
use std::io;
use std::process::{ChildStdin, ChildStdout};
use std::time::Duration;

use self::platform::Ends;

const CHUNK: usize = 8 << 10;
/// A longer line is handed on in pieces.
const MAX_LINE: usize = 1 << 20;

pub(super) enum Heard {
    Line(String),
    /// No whole line yet.
    Nothing,
    End,
}

pub(super) struct Pipes {
    ends: Ends,
    unread: VecDeque<u8>,
    /// How much of `unread` is known to hold no line end.
    searched: usize,
    has_ended: bool,
}

impl Pipes {
    pub(super) fn new(stdin: ChildStdin, stdout: ChildStdout) -> io::Result<Pipes> {
        let ends = Ends::new(stdin, stdout)?;
        Ok(Pipes { ends, unread: VecDeque::new(), searched: 0, has_ended: false })
    }

    /// The text may be written only while we listen. A child that has gone shows itself there.
    pub(super) fn send(&mut self, text: String) {
        self.ends.send(text);
    }

    pub(super) fn listen(&mut self, wait: Duration) -> Heard {
        if let Some(line) = self.take_line() {
            return Heard::Line(line);
        } else if self.has_ended {
            return Heard::End;
        }
        self.has_ended = self.ends.receive(&mut self.unread, wait).is_err();
        self.take_line().map_or(Heard::Nothing, Heard::Line)
    }

    fn take_line(&mut self) -> Option<String> {
        let line_end = self.unread.range(self.searched..).position(|&byte| byte == b'\n');
        self.searched = line_end.map_or(self.unread.len(), |at| self.searched + at + 1);
        let is_whole = line_end.is_some() || self.has_ended || self.searched >= MAX_LINE;
        (is_whole && self.searched > 0).then(|| {
            let line: Vec<u8> = self.unread.drain(..std::mem::take(&mut self.searched)).collect();
            String::from_utf8_lossy(&line).into_owned()
        })
    }
}

/// The caller's thread does all the work. Most queries take less than a millisecond, and handing
/// each to other threads would add a good part of that.
#[cfg(unix)]
mod platform {
    use std::io::{Read, Write};

    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::io::{Errno, ioctl_fionbio};

    use super::*;

    pub(super) struct Ends {
        stdin: ChildStdin,
        stdout: ChildStdout,
        unsent: VecDeque<u8>,
    }

    impl Ends {
        pub(super) fn new(stdin: ChildStdin, stdout: ChildStdout) -> io::Result<Ends> {
            ioctl_fionbio(&stdin, true)?;
            Ok(Ends { stdin, stdout, unsent: VecDeque::new() })
        }

        pub(super) fn send(&mut self, text: String) {
            self.unsent.extend(text.as_bytes());
        }

        /// Adds what comes within `wait`, if anything. Fails when the output has ended.
        pub(super) fn receive(&mut self, to: &mut VecDeque<u8>, wait: Duration) -> io::Result<()> {
            self.write_some();
            let mut pipes = [
                PollFd::new(&self.stdout, PollFlags::IN),
                PollFd::new(&self.stdin, PollFlags::OUT),
            ];
            let watched = if self.unsent.is_empty() { 1 } else { 2 };
            let wait = Timespec::try_from(wait).map_err(io::Error::other)?;
            match poll(&mut pipes[..watched], Some(&wait)) {
                Err(error) if error != Errno::INTR => return Err(error.into()),
                _ if pipes[0].revents().is_empty() => return Ok(()),
                _ => {}
            }
            let mut chunk = [0; CHUNK];
            match self.stdout.read(&mut chunk)? {
                0 => Err(io::ErrorKind::UnexpectedEof.into()),
                count => to.write_all(&chunk[..count]),
            }
        }

        fn write_some(&mut self) {
            use io::ErrorKind::{Interrupted, WouldBlock};
            if !self.unsent.is_empty() {
                match self.stdin.write(self.unsent.make_contiguous()) {
                    Ok(count) => drop(self.unsent.drain(..count)),
                    Err(error) if matches!(error.kind(), WouldBlock | Interrupted) => {}
                    Err(_) => self.unsent.clear(),
                }
            }
        }
    }
}

/// Its pipes cannot be polled, so each has a thread.
#[cfg(windows)]
mod platform {
    use std::io::{Read, Write};
    use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};

    use super::*;

    pub(super) struct Ends {
        input: Sender<String>,
        output: Receiver<Vec<u8>>,
    }

    impl Ends {
        pub(super) fn new(mut stdin: ChildStdin, mut stdout: ChildStdout) -> io::Result<Ends> {
            let (input, texts) = channel::<String>();
            let (chunks, output) = sync_channel(64);
            let thread = || std::thread::Builder::new().name("solver pipe".into());
            thread().spawn(move || {
                texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes()))
            })?;
            thread().spawn(move || {
                let mut chunk = [0; CHUNK];
                while let Ok(count @ 1..) = stdout.read(&mut chunk)
                    && chunks.send(chunk[..count].to_vec()).is_ok()
                {}
            })?;
            Ok(Ends { input, output })
        }

        pub(super) fn send(&mut self, text: String) {
            let _ = self.input.send(text);
        }

        /// Adds what comes within `wait`, if anything. Fails when the output has ended.
        pub(super) fn receive(&mut self, to: &mut VecDeque<u8>, wait: Duration) -> io::Result<()> {
            match self.output.recv_timeout(wait) {
                Ok(chunk) => to.write_all(&chunk),
                Err(RecvTimeoutError::Timeout) => Ok(()),
                Err(RecvTimeoutError::Disconnected) => Err(io::ErrorKind::UnexpectedEof.into()),
            }
        }
    }
}
