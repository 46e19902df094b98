//! Ties a child process, and any that it starts, to our own life, however that ends.

pub(super) use platform::Tether;

#[cfg(unix)]
mod platform {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    /// A shell that leads the child's process group, and kills that group when its own input
    /// closes, which the system sees to if we die.
    pub(crate) struct Tether(Child);

    impl Tether {
        pub(crate) fn spawn(command: &mut Command) -> io::Result<(Child, Tether)> {
            let mut watcher = Command::new("/bin/sh");
            watcher.args(["-c", "read line; kill -s KILL 0"]).process_group(0);
            watcher.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let tether = Tether(watcher.spawn()?);
            let group = i32::try_from(tether.0.id()).map_err(io::Error::other)?;
            Ok((command.process_group(group).spawn()?, tether))
        }
    }

    impl Drop for Tether {
        fn drop(&mut self) {
            // Waiting closes the shell's input first.
            let _ = self.0.wait();
        }
    }
}

#[cfg(windows)]
mod platform {
    use std::io;
    use std::os::windows::io::AsRawHandle;
    use std::os::windows::process::CommandExt;
    use std::process::{Child, Command};

    use win32job::{ExtendedLimitInfo, Job};

    const CREATE_NO_WINDOW: u32 = 0x0800_0000;

    /// A job whose processes end when its handle is closed.
    pub(crate) struct Tether {
        _job: Job,
    }

    impl Tether {
        pub(crate) fn spawn(command: &mut Command) -> io::Result<(Child, Tether)> {
            let mut limits = ExtendedLimitInfo::new();
            limits.limit_kill_on_job_close();
            let job = Job::create_with_limit_info(&limits).map_err(io::Error::other)?;
            let mut child = command.creation_flags(CREATE_NO_WINDOW).spawn()?;
            if let Err(error) = job.assign_process(child.as_raw_handle() as isize) {
                let _ = child.kill();
                return Err(io::Error::other(error));
            }
            Ok((child, Tether { _job: job }))
        }
    }
}
