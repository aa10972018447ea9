//! Takes two copies of a workspace through the same steps, one with `-Zlints` and one without.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};

use super::process::{self, Sample};
use crate::repository::{read, remove_dir, target_dir};

/// Lints that are off by default and fire nowhere here. There are more than `-Zlints` remembers, so
/// that each edit is new to it.
pub const QUIET_RUST_LINTS: &[&str] = &[
    "macro_use_extern_crate",
    "non_ascii_idents",
    "keyword_idents_2018",
    "ffi_unwind_calls",
    "let_underscore_drop",
    "unit_bindings",
];

/// Text in files that each edit turns into its next form, and the last into the first.
#[derive(Clone, Copy)]
pub struct Change {
    pub files: &'static [&'static str],
    pub forms: &'static [&'static str],
}

#[derive(Clone, Copy)]
pub enum Step {
    Edit(Change),
    Undo(Change),
    Run(&'static str),
    Untimed(&'static str),
    /// One command with `-Zlints`, and another without.
    Versus([&'static str; 2]),
    /// With a lint flag that no earlier run had.
    RunWithRustflags(&'static str),
}

/// Neither way of building sees the other's edits.
pub struct Pair {
    binary: PathBuf,
    /// With `-Zlints`, and without.
    dirs: [PathBuf; 2],
}

impl Pair {
    pub fn new(binary: &Path, name: &str, create: impl Fn(&Path) -> Result<()>) -> Result<Pair> {
        let dirs = ["with", "without"].map(|way| target_dir().join("bench").join(name).join(way));
        for dir in &dirs {
            remove_dir(dir)?;
            create(dir)?;
        }
        let binary = binary.to_owned();
        Ok(Pair { binary, dirs })
    }

    /// Prints and returns the medians, with `-Zlints` and without.
    pub fn row(&self, title: &str, steps: &[Step], samples: usize) -> Result<[Sample; 2]> {
        for way in [0, 1] {
            let commands = steps.iter().filter_map(|step| match step {
                Step::Run(command) | Step::RunWithRustflags(command) => Some(command),
                Step::Versus(commands) => Some(&commands[way]),
                Step::Edit(_) | Step::Undo(_) | Step::Untimed(_) => None,
            });
            for command in commands {
                self.cargo(way, command, "")?;
            }
        }
        let mut taken: [Vec<Sample>; 2] = Default::default();
        for round in 0..samples {
            for way in [round % 2, 1 - round % 2] {
                taken[way].push(self.sample(way, steps, round)?);
            }
        }

        let [with, without] = taken.map(|samples| Sample::median(&samples));
        // Where a compiler ran, the peak is its and not Cargo's.
        #[expect(clippy::cast_precision_loss, reason = "two digits are shown")]
        let memory = match [with.compiler_runs, without.compiler_runs] {
            [0, 0] if without.memory > 0 => {
                format!("{:.2}", with.memory as f64 / without.memory as f64)
            }
            _ => String::new(),
        };
        let [cpu, wall] = [[with.cpu, without.cpu], [with.wall, without.wall]].map(|times| {
            let [with, without] = times.map(|time| time.as_secs_f64());
            format!("{with:.3} / {without:.3} | {:.3}", with / without)
        });
        println!(
            "| {title} | {} / {} | {cpu} | {wall} | {memory} |",
            with.compiler_runs, without.compiler_runs
        );
        Ok([with, without])
    }

    /// The seconds that the slowest unit takes after `change`, with no other running beside it.
    pub fn longest_unit(&self, change: Change, command: &str) -> Result<f64> {
        // Without `-Zlints`, since the time of a rerun includes the wait for its turn to report.
        let dir = &self.dirs[1];
        change.advance(dir, 1)?;
        self.cargo(1, &format!("{command} -j1 --timings"), "")?;
        let report = read(dir.join("target/cargo-timings/cargo-timing.html"))?;
        let durations = report.split("\"duration\": ").skip(1);
        let seconds = durations.filter_map(|rest| rest.split(',').next()?.parse().ok());
        seconds
            .reduce(f64::max)
            .context("the timing report has no unit")
    }

    fn sample(&self, way: usize, steps: &[Step], round: usize) -> Result<Sample> {
        let mut total = Sample::default();
        for step in steps {
            match *step {
                Step::Edit(change) => change.advance(&self.dirs[way], 1)?,
                Step::Undo(change) => change.advance(&self.dirs[way], change.forms.len() - 1)?,
                Step::Untimed(command) => _ = self.cargo(way, command, "")?,
                Step::Versus(commands) => total += self.cargo(way, commands[way], "")?,
                Step::Run(command) => total += self.cargo(way, command, "")?,
                Step::RunWithRustflags(command) => {
                    total += self.cargo(way, command, &format!("-D{}", QUIET_RUST_LINTS[round]))?;
                }
            }
        }
        Ok(total)
    }

    fn cargo(&self, way: usize, command: &str, rustflags: &str) -> Result<Sample> {
        let arguments = format!("{} {command}", ["-Zlints", ""][way]);
        process::measure(&self.binary, &self.dirs[way], &arguments, rustflags)
    }
}

impl Change {
    fn advance(self, dir: &Path, by: usize) -> Result<()> {
        for path in self.files.iter().map(|file| dir.join(file)) {
            let text = read(&path)?;
            let now = self.forms.iter().position(|form| text.contains(form));
            let now =
                now.with_context(|| format!("`{}` lacks `{}`", path.display(), self.forms[0]))?;
            let next = self.forms[(now + by) % self.forms.len()];
            std::fs::write(path, text.replacen(self.forms[now], next, 1))?;
        }
        Ok(())
    }
}
