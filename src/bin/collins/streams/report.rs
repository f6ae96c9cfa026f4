//! What a run says on standard error: progress, warnings and a count of fallbacks.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// More warnings than this would bury the rest, so they are only counted, unless `-v` is given.
const MAX_WARNINGS: usize = 1_000;
/// A shorter run shows no progress.
const QUIET_START: Duration = Duration::from_millis(500);

pub struct Report {
    progress: ProgressBar,
    started: Instant,
    sentences: u64,
    fallbacks: u64,
    warnings: usize,
    max_warnings: usize,
}

impl Report {
    /// Progress is shown for a batch, unless the results are going to the same terminal.
    pub fn new(is_batch: bool, writes_to_stdout: bool) -> Report {
        let mut progress = ProgressBar::hidden();
        if is_batch
            && !(writes_to_stdout && std::io::stdout().is_terminal())
            && let Ok(style) =
                ProgressStyle::with_template("{spinner} {human_pos} sentences in {elapsed}")
        {
            progress = ProgressBar::new_spinner()
                .with_style(style)
                .with_finish(ProgressFinish::AndClear);
        }
        let max_warnings = if tracing::enabled!(tracing::Level::INFO) {
            usize::MAX
        } else {
            MAX_WARNINGS
        };
        Report {
            progress,
            started: Instant::now(),
            sentences: 0,
            fallbacks: 0,
            warnings: 0,
            max_warnings,
        }
    }

    pub fn count(&mut self, is_fallback: bool, warnings: &[String]) {
        self.sentences += 1;
        self.fallbacks += u64::from(is_fallback);
        for warning in warnings {
            self.warnings += 1;
            if self.warnings <= self.max_warnings {
                self.progress.suspend(|| crate::warn(warning));
            }
        }
        if self.started.elapsed() > QUIET_START {
            self.progress.set_position(self.sentences);
        }
    }

    pub fn finish(self) {
        self.progress.finish_and_clear();
        tracing::info!(
            "parsed {} sentences in {:.2?}",
            self.sentences,
            self.started.elapsed()
        );
        if self.warnings > self.max_warnings {
            let hidden = self.warnings - self.max_warnings;
            crate::note(format_args!(
                "{hidden} more warnings were not shown; -v shows them all"
            ));
        }
        if self.fallbacks > 0 {
            let noun = if self.sentences == 1 {
                "sentence"
            } else {
                "sentences"
            };
            crate::note(format_args!(
                "{} of {} {noun} got a fallback parse",
                self.fallbacks, self.sentences
            ));
        }
    }
}
