//! Standard error: progress bars, summaries and errors.

use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use console::style;
use indicatif::{HumanCount, HumanDuration, MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::exit::Exit;
use crate::base::Error;
use crate::control::{Control, Progress};
use crate::formats::one_line;

/// The length of a bar that shows a share of the work, and not a count.
const BAR_LENGTH: u64 = 1000;

/// How often the bars are drawn again, so that their clocks move even when nothing else does.
const REDRAW_INTERVAL: Duration = Duration::from_millis(200);

/// Everything that goes to standard error goes through this, so that no text is torn by a progress bar.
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

    /// Shows the first of the warnings about the input. A folder of like files may have one for each.
    pub fn warn_of_files(&self, warnings: &[String]) {
        const MOST_SHOWN: usize = 10;
        for warning in warnings.iter().take(MOST_SHOWN) {
            self.warn(warning);
        }
        if warnings.len() > MOST_SHOWN {
            self.warn(&format!("{} more warnings about the input are not shown", warnings.len() - MOST_SHOWN));
        }
    }

    /// Prints an error, and returns the exit code that it calls for.
    pub fn fail(&self, error: &Error) -> Exit {
        self.complain(&error.worded("--"));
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

    /// Hides the bars while `print` writes to the terminal.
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
        let bar = self.bar(BAR_LENGTH, "{prefix:9.bold} {bar:24.green} {msg}, {elapsed} so far").with_prefix("jobs");
        bar.set_message(format!("0/{jobs}"));
        JobTally { bar, begun: Instant::now(), total: Workload { jobs, seconds }, done: Mutex::default() }
    }

    /// `control` with a bar of its own that follows the work done under it.
    pub fn watch(&self, control: Control) -> Control {
        if self.bars.is_hidden() {
            return control;
        }
        let bar = self.bar(BAR_LENGTH, "{prefix:9.bold} {bar:24.cyan} {wide_msg}");
        let stage_bar = Mutex::new(StageBar { bar, stage: "", first_expanded: 0, last_expanded: 0 });
        control.with_progress(move |progress| {
            let Ok(mut bar) = stage_bar.lock() else { return };
            match progress {
                Progress::Table { order: size, done } => bar.show("tables", done, 0, &format!("order {size}")),
                Progress::Search { expanded, done, best } => {
                    bar.show("search", done, expanded, &format!(", best {best}"))
                }
                Progress::Solver { expanded, done } => bar.show("solver", done, expanded, ""),
            }
        })
    }

    fn bar(&self, length: u64, template: &str) -> ProgressBar {
        let style = ProgressStyle::with_template(template).expect("the templates are valid").progress_chars("━╸ ");
        let bar =
            self.bars.add(ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden()).with_style(style));
        if !self.bars.is_hidden() {
            bar.enable_steady_tick(REDRAW_INTERVAL);
        }
        bar
    }
}

/// A bar that follows the work on one level through its stages: pattern databases, search and solver.
struct StageBar {
    bar: ProgressBar,
    stage: &'static str,
    /// The expansions in the first report of this stage, and in the latest.
    first_expanded: u64,
    last_expanded: u64,
}

impl StageBar {
    /// Shows a report. `done` is the share of the stage that is done, from 0 to 1.
    fn show(&mut self, stage: &'static str, done: f64, expanded: u64, detail: &str) {
        // A count that falls belongs to a new search, whose rate is measured afresh.
        if stage != self.stage || expanded < self.last_expanded {
            self.bar.reset_elapsed();
            self.bar.set_prefix(stage);
            self.stage = stage;
            self.first_expanded = expanded;
        }
        self.last_expanded = expanded;
        if expanded == 0 {
            self.bar.set_message(detail.to_owned());
        } else {
            let seconds = self.bar.elapsed().as_secs_f64().max(1e-3);
            let rate = (expanded - self.first_expanded) as f64 / seconds;
            self.bar.set_message(format!("{} expanded, {}/s{detail}", HumanCount(expanded), HumanCount(rate as u64)));
        }
        self.bar.set_position((done * BAR_LENGTH as f64) as u64);
    }
}

/// A bar that counts the jobs of a batch as they end, and estimates the time that is left.
pub(super) struct JobTally {
    bar: ProgressBar,
    begun: Instant,
    total: Workload,
    done: Mutex<Workload>,
}

/// A number of jobs, and the time that they were expected to take.
#[derive(Default)]
struct Workload {
    jobs: usize,
    seconds: f64,
}

impl JobTally {
    /// Counts a job that was expected to take `seconds`, and returns the progress in words.
    pub fn add(&self, seconds: f64) -> String {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        done.jobs += 1;
        done.seconds += seconds;
        let left = rough_duration(self.begun.elapsed().as_secs_f64() * (self.total.seconds / done.seconds - 1.0));
        let text = format!("{}/{}, about {left:#} left", done.jobs, self.total.jobs);
        self.bar.set_position((done.seconds / self.total.seconds * BAR_LENGTH as f64) as u64);
        self.bar.set_message(text.clone());
        text
    }
}

impl Drop for JobTally {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// A time that is shown in a single unit, such as `3 hours`.
pub(super) fn rough_duration(seconds: f64) -> HumanDuration {
    // A budget may be far longer than a `Duration` can hold.
    const MAX_SECONDS: f64 = 1e12;
    HumanDuration(Duration::try_from_secs_f64(seconds.min(MAX_SECONDS)).unwrap_or_default())
}
