//! Standard error: notes, and on a terminal a line that shows what a long run is doing.

use std::io::{IsTerminal, Write, stderr};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const SPINNER: [char; 4] = ['|', '/', '-', '\\'];

#[derive(Default)]
struct Line {
    stage: Option<&'static str>,
    /// The columns that the line now fills.
    shown: usize,
}

impl Line {
    fn show(&mut self, text: &str) {
        if self.shown > 0 || !text.is_empty() {
            _ = write!(stderr(), "\r{:1$}\r{text}", "", self.shown);
            self.shown = text.len();
        }
    }
}

#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<Line>>);

impl Progress {
    pub fn start() -> Self {
        let progress = Self::default();
        if stderr().is_terminal() {
            let shared = progress.clone();
            // With no thread to be had, the run goes on without its progress line.
            _ = std::thread::Builder::new().spawn(move || shared.tick());
        }
        progress
    }

    fn tick(&self) {
        let started = Instant::now();
        std::thread::sleep(PATIENCE);
        for frame in SPINNER.iter().cycle() {
            self.with_line(|line| {
                if let Some(stage) = line.stage {
                    line.show(&format!("{frame} {stage}, {:.0} s", started.elapsed().as_secs_f64()));
                }
            });
            std::thread::sleep(Duration::from_millis(125));
        }
    }

    fn with_line(&self, change: impl FnOnce(&mut Line)) {
        change(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// Runs one stage of the work, and leaves the terminal's line clear afterwards.
    pub fn during<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        self.with_line(|line| line.stage = Some(stage));
        let result = work();
        self.with_line(|line| {
            line.stage = None;
            line.show("");
        });
        result
    }

    pub fn say(&self, message: &str) {
        self.with_line(|line| {
            line.show("");
            _ = writeln!(stderr(), "{message}");
        });
    }

    pub fn note(&self, notes: &[String]) {
        notes.iter().for_each(|note| self.say(&format!("note: {note}")));
    }
}
