//! A progress bar on standard error, if that is a terminal and the work turns out to be long.

use super::arguments::Flags;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const DELAY: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

/// Dropping it clears the bar.
pub struct Progress(Option<Drawing>);

struct Drawing {
    bar: ProgressBar,
    /// The thread draws until this is dropped.
    running: Sender<()>,
    thread: JoinHandle<()>,
}

impl Progress {
    /// A bar for `count` items, or a spinner for one.
    pub fn start(count: u64, flags: &Flags) -> Progress {
        Progress((!flags.quiet && io::stderr().is_terminal()).then(|| Drawing::start(count)).flatten())
    }

    pub fn during<T>(flags: &Flags, work: impl FnOnce() -> T) -> T {
        let _progress = Progress::start(1, flags);
        work()
    }

    pub fn advance(&self) {
        self.0.iter().for_each(|drawing| drawing.bar.inc(1));
    }

    pub fn reach(&self, position: u64) {
        self.0.iter().for_each(|drawing| drawing.bar.set_position(position));
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        match &self.0 {
            Some(drawing) => drawing.bar.suspend(print),
            None => print(),
        }
    }
}

impl Drawing {
    fn start(count: u64) -> Option<Drawing> {
        let bar = ProgressBar::with_draw_target(Some(count), ProgressDrawTarget::hidden());
        let ((running, stopped), shown) = (mpsc::channel(), bar.clone());
        let draw = move || {
            let goes_on = |pause| stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
            if !goes_on(DELAY) {
                return;
            }
            let template = if count > 1 { "{wide_bar} {pos}/{len} {elapsed}" } else { "{spinner} working {elapsed}" };
            shown.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
            shown.set_draw_target(ProgressDrawTarget::stderr());
            while goes_on(FRAME) {
                shown.tick();
            }
        };
        Some(Drawing { bar, running, thread: thread::Builder::new().spawn(draw).ok()? })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Drawing { bar, running, thread }) = self.0.take() {
            drop(running);
            let _ = thread.join();
            bar.finish_and_clear();
        }
    }
}
