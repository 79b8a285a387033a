//! Standard error: progress bars, summaries and errors.

use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use console::style;
use indicatif::{HumanCount, HumanDuration, MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Exit;
use crate::control::{Control, Progress};
use crate::error::Error;
use crate::formats::one_line;

/// The length of a bar that shows a share.
const STEPS: u64 = 1000;

pub(super) struct Screen {
    is_quiet: bool,
    bars: MultiProgress,
}

impl Screen {
    pub fn new(is_quiet: bool) -> Self {
        // indicatif colours its bars by the setting for standard output, though they go to standard error.
        let has_colour =
            console::colors_enabled_stderr() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        console::set_colors_enabled(has_colour);
        console::set_colors_enabled_stderr(has_colour);
        let target = if is_quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
        Self { is_quiet, bars: MultiProgress::with_draw_target(target) }
    }

    /// Prints part of a summary.
    pub fn say(&self, text: &str) {
        if !self.is_quiet {
            self.print(text);
        }
    }

    /// Prints something that the user should know even with `--quiet`.
    pub fn warn(&self, text: &str) {
        self.print(&format!("{} {}", style("warning:").yellow().bold(), one_line(text)));
    }

    /// Prints an error, and returns the exit code that it calls for.
    pub fn fail(&self, error: &Error) -> Exit {
        self.complain(&error.to_string());
        error.into()
    }

    /// Prints the text of an error.
    pub fn complain(&self, text: &str) {
        self.print(&format!("{} {}", style("error:").red().bold(), one_line(text)));
    }

    fn print(&self, text: &str) {
        // If standard error is gone, there is nobody to tell.
        let _ = self.without_bars(|| writeln!(std::io::stderr(), "{text}"));
    }

    pub fn without_bars<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bars.suspend(print)
    }

    /// A bar that counts finished levels, if there are several.
    pub fn level_bar(&self, levels: usize) -> ProgressBar {
        if levels < 2 {
            return ProgressBar::hidden();
        }
        let bar = self.bar(levels as u64, "{prefix:9.bold} {bar:24.green} {pos}/{len}, {elapsed}, about {eta} left");
        bar.with_prefix("levels")
    }

    /// A bar for `jobs` of unequal length, which are expected to take `seconds` in all.
    pub fn job_tally(&self, jobs: usize, seconds: f64) -> JobTally {
        let bar = self.bar(STEPS, "{prefix:9.bold} {bar:24.green} {msg}, {elapsed} so far").with_prefix("jobs");
        bar.set_message(format!("0/{jobs}"));
        JobTally { bar, begun: Instant::now(), all: (jobs, seconds), done: Mutex::default() }
    }

    /// `control` with a bar of its own that follows the work done under it.
    pub fn watch(&self, control: Control) -> Control {
        if self.bars.is_hidden() {
            return control;
        }
        // The stage holds its name, and the expansions when it was last and first heard of.
        let (bar, stage) = (self.bar(STEPS, "{prefix:9.bold} {bar:24.cyan} {wide_msg}"), Mutex::new(("", 0, 0)));
        control.with_progress(move |progress| {
            let (name, done, expanded, detail) = match progress {
                Progress::Table { order, done } => ("tables", done, 0, format!("order {order}")),
                Progress::Search { expanded, done, best } => ("search", done, expanded, format!(", best {best}")),
                Progress::Solver { expanded, done } => ("solver", done, expanded, String::new()),
            };
            let Ok(mut stage) = stage.lock() else { return };
            if stage.0 != name || expanded < stage.1 {
                bar.reset_elapsed();
                bar.set_prefix(name);
                stage.2 = expanded;
            }
            (stage.0, stage.1) = (name, expanded);
            let rate = (expanded - stage.2) as f64 / bar.elapsed().as_secs_f64().max(1e-3);
            let count = format!("{} expanded, {}/s", HumanCount(expanded), HumanCount(rate as u64));
            bar.set_message(if expanded == 0 { detail } else { count + &detail });
            bar.set_position((done * STEPS as f64) as u64);
        })
    }

    fn bar(&self, length: u64, template: &str) -> ProgressBar {
        let style = ProgressStyle::with_template(template).expect("the templates are valid").progress_chars("━╸ ");
        let bar =
            self.bars.add(ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden()).with_style(style));
        if !self.bars.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        bar
    }
}

/// Counts the jobs that have ended, and their expected seconds.
pub(super) struct JobTally {
    bar: ProgressBar,
    begun: Instant,
    all: (usize, f64),
    done: Mutex<(usize, f64)>,
}

impl JobTally {
    /// Counts a job, and returns the progress in words.
    pub fn add(&self, seconds: f64) -> String {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        *done = (done.0 + 1, done.1 + seconds);
        let left = rough(self.begun.elapsed().as_secs_f64() * (self.all.1 / done.1 - 1.0));
        let text = format!("{}/{}, about {left:#} left", done.0, self.all.0);
        self.bar.set_position((done.1 / self.all.1 * STEPS as f64) as u64);
        self.bar.set_message(text.clone());
        text
    }
}

impl Drop for JobTally {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// A time in one unit.
pub(super) fn rough(seconds: f64) -> HumanDuration {
    HumanDuration(Duration::try_from_secs_f64(seconds.min(1e12)).unwrap_or_default())
}
