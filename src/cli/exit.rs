//! How the program ends.

use crate::base::{Error, ErrorKind};
use crate::control::Control;

/// The exit codes. When levels end differently, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Done = 0,
    No = 1,
    Bad = 2,
    Interrupted = 130,
}

impl Exit {
    /// This code, unless a signal has cancelled `control`.
    pub fn unless_interrupted(self, control: &Control) -> Self {
        if control.is_cancelled() { Self::Interrupted } else { self }
    }
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Input | ErrorKind::Io | ErrorKind::Memory => Self::Bad,
            ErrorKind::Budget | ErrorKind::WrongSolution | ErrorKind::Solver => Self::No,
            ErrorKind::Interrupted => Self::Interrupted,
        }
    }
}

/// Makes Ctrl-C, or a request to terminate, end the work with its best results so far. Signals after the first do no
/// more, because `timeout` and cluster schedulers send theirs to a process and to its group as well.
pub(super) fn cancel_on_signal(control: &Control) {
    let control = control.clone();
    // Without a handler a signal still ends the program, so a failure to set one need not.
    crate::system::keeping_hangups_ignored(|| drop(ctrlc::set_handler(move || control.cancel())));
}
