//! Standard output and standard error, and the exit status so far.

use super::arguments::Flags;
use super::colour;
use super::progress::Progress;
use certify::{Error, Status};
use rayon::prelude::*;
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};

/// Files are worked on in batches, so that results appear as they come, in order.
const BATCH: usize = 64;

pub struct Output {
    pub stdout: BufWriter<Stdout>,
    status: Status,
    failure: Option<io::Error>,
}

impl Default for Output {
    fn default() -> Output {
        Output { stdout: BufWriter::new(io::stdout()), status: Status::Holds, failure: None }
    }
}

/// What there is to say about one file.
pub struct Message {
    pub status: Status,
    pub text: String,
    pub problems: Vec<String>,
}

impl Message {
    /// `report` is the JSON. `text` is for people, and is left out under `--quiet`.
    pub fn new<'a>(
        flags: &Flags,
        status: Status,
        report: &impl serde::Serialize,
        text: impl FnOnce() -> String,
        problems: impl Iterator<Item = &'a str>,
    ) -> Message {
        if flags.json {
            return Message { status, text: json_line(report), problems: Vec::new() };
        }
        Message {
            status,
            text: if flags.quiet { String::new() } else { text() },
            problems: problems.map(String::from).collect(),
        }
    }
}

pub fn json_line(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

impl Output {
    pub fn print(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.stdout.write_all(text.as_bytes()).and_then(|()| self.stdout.flush()).err();
        }
    }

    pub fn refuse(&mut self, error: &Error) {
        self.remark(error.status, Some(error.message.clone()));
    }

    /// Notes a status, with a word on standard error.
    pub fn remark(&mut self, status: Status, remark: Option<String>) {
        self.say(Message { status, text: String::new(), problems: Vec::from_iter(remark) });
    }

    /// Nothing more can be written, so a command that would go on for ever has to stop.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Lets the next run of `--watch` start without the status of the last.
    pub fn forget_status(&mut self) {
        self.status = Status::Holds;
    }

    pub fn say(&mut self, message: Message) {
        self.status = self.status.max(message.status);
        self.print(&if colour::suits(&io::stdout()) { colour::report(&message.text) } else { message.text });
        for problem in message.problems {
            let problem = if colour::suits(&io::stderr()) { colour::problem(&problem) } else { problem };
            // With standard error gone too, the exit status is all that is left.
            let _ = writeln!(io::stderr(), "{problem}");
        }
    }

    /// Does `work` on this shard's items, on all threads, and reports in order.
    pub fn each<T: Sync>(&mut self, items: &[T], flags: &Flags, work: impl Fn(&T) -> Message + Sync) {
        let (index, count) = flags.shard.unwrap_or((1, 1));
        let items: Vec<&T> = items.iter().skip(index - 1).step_by(count).collect();
        let threads = if items.len() > 1 { flags.threads() } else { 1 };
        let progress = Progress::start(items.len() as u64, flags);
        let work = |item: &T| {
            let message = work(item);
            progress.advance();
            message
        };
        let mut say = |message| progress.suspend(|| self.say(message));
        match (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build()) {
            Some(Ok(pool)) => {
                for batch in items.chunks(BATCH) {
                    let messages: Vec<Message> =
                        pool.install(|| batch.par_iter().with_max_len(1).map(|item| work(item)).collect());
                    messages.into_iter().for_each(&mut say);
                }
            }
            _ => items.into_iter().for_each(|item| say(work(item))),
        }
    }

    /// A reader that stops listening changes no verdict. Any other failure to write is an error.
    pub fn finish(mut self) -> Status {
        if let Some(error) = self.failure.as_ref().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            self.refuse(&Error::new(Status::BadInput, format!("cannot write the output: {error}")));
        }
        self.status
    }
}
