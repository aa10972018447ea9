//! Times the same binary with and without `-Zlints`, interleaved, and prints a Markdown table.

mod process;
mod workspaces;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use self::process::Sample;
use crate::repository::{read, remove_dir, target_dir};

/// Text in manifests that each sample turns from one form into the other.
#[derive(Clone, Copy)]
struct Edit {
    manifests: &'static [&'static str],
    forms: [&'static str; 2],
}

/// Two copies of one workspace, so that neither way of building sees the other's edits.
struct Pair {
    binary: PathBuf,
    with_gate: PathBuf,
    without: PathBuf,
}

/// The medians for one way of building.
struct Measurement {
    time: Duration,
    memory: u64,
    compiler_runs: usize,
}

pub fn run(binary: &Path, is_real: bool) -> Result<()> {
    println!(
        "| Work | Compiler runs, with / without | With `-Zlints` | Without | Time ratio | Memory ratio |"
    );
    println!("|---|---|---|---|---|---|");
    if is_real {
        let pair = Pair::new(binary, "real", workspaces::this_repository)?;
        return edit_rows(&pair, workspaces::REPOSITORY_BASE, 3);
    }

    let chain = Pair::new(binary, "chain", workspaces::chain)?;
    edit_rows(&chain, workspaces::CHAIN_BASE, 7)?;
    chain.row(
        "`rust` edit for all, `build --release`",
        "build --release",
        Some(workspaces::ALL_RUST),
        5,
    )?;

    let wide = Pair::new(binary, "wide-500", |dir| workspaces::wide(dir, 500))?;
    wide.row("no-op `check`, 500 members", "check", None, 31)?;
    let metadata = "metadata --no-deps --format-version 1";
    let small = wide.row("`metadata --no-deps`, 500 members", metadata, None, 11)?;
    let wider = Pair::new(binary, "wide-5000", |dir| workspaces::wide(dir, 5000))?;
    let large = wider.row("`metadata --no-deps`, 5,000 members", metadata, None, 5)?;
    let growth = [0, 1].map(|way| large[way].time.div_duration_f64(small[way].time));
    println!(
        "\nFrom 500 members to 5,000, `metadata` takes {:.1} times as long with `-Zlints`, and {:.1} times without.",
        growth[0], growth[1]
    );
    Ok(())
}

fn edit_rows(pair: &Pair, base: Edit, samples: usize) -> Result<()> {
    pair.row(
        "lint edit in the base, `build`",
        "build",
        Some(base),
        samples,
    )?;
    pair.row(
        "clippy-only edit, `build`",
        "build",
        Some(workspaces::CLIPPY_ONLY),
        samples,
    )?;
    pair.row(
        "edit that changes no level, `build`",
        "build",
        Some(workspaces::NO_LEVEL),
        samples,
    )?;
    pair.row("no-op `build`", "build", None, 31).map(drop)
}

impl Pair {
    fn new(binary: &Path, name: &str, create: impl Fn(&Path) -> Result<()>) -> Result<Pair> {
        let [with_gate, without] =
            ["with", "without"].map(|way| target_dir().join("bench").join(name).join(way));
        for dir in [&with_gate, &without] {
            remove_dir(dir)?;
            create(dir)?;
        }
        Ok(Pair {
            binary: binary.to_owned(),
            with_gate,
            without,
        })
    }

    fn row(
        &self,
        title: &str,
        command: &str,
        edit: Option<Edit>,
        samples: usize,
    ) -> Result<[Measurement; 2]> {
        let ways = [
            (&self.with_gate, format!("-Zlints {command}")),
            (&self.without, command.to_owned()),
        ];
        let sample = |way: usize, extra: &str| {
            let (dir, arguments) = &ways[way];
            edit.map_or(Ok(()), |edit| edit.apply(dir))?;
            process::measure(&self.binary, dir, &format!("{arguments} {extra}"))
        };

        let mut compiler_runs = [0; 2];
        for (way, (dir, arguments)) in ways.iter().enumerate() {
            process::measure(&self.binary, dir, arguments)?;
            // Counting needs `-v`, so it has a run of its own.
            compiler_runs[way] = sample(way, "-v")?.compiler_runs;
        }
        let mut taken: [Vec<Sample>; 2] = Default::default();
        for round in 0..samples {
            for way in [round % 2, 1 - round % 2] {
                taken[way].push(sample(way, "")?);
            }
        }

        let [with, without] = [0, 1].map(|way| Measurement {
            time: median(taken[way].iter().map(|sample| sample.time)),
            memory: median(taken[way].iter().map(|sample| sample.memory)),
            compiler_runs: compiler_runs[way],
        });
        // Where a compiler ran, the peak is its and not Cargo's.
        let memory = match compiler_runs {
            [0, 0] if without.memory > 0 => {
                format!("{:.2}", with.memory as f64 / without.memory as f64)
            }
            _ => String::new(),
        };
        println!(
            "| {title} | {} / {} | {:.3} s | {:.3} s | {:.3} | {memory} |",
            with.compiler_runs,
            without.compiler_runs,
            with.time.as_secs_f64(),
            without.time.as_secs_f64(),
            with.time.div_duration_f64(without.time),
        );
        Ok([with, without])
    }
}

impl Edit {
    fn apply(self, dir: &Path) -> Result<()> {
        let [a, b] = self.forms;
        for path in self.manifests.iter().map(|manifest| dir.join(manifest)) {
            let text = read(&path)?;
            let edited = if text.contains(a) {
                text.replace(a, b)
            } else {
                text.replace(b, a)
            };
            anyhow::ensure!(edited != text, "`{}` lacks `{a}`", path.display());
            std::fs::write(path, edited)?;
        }
        Ok(())
    }
}

fn median<T: Ord>(values: impl Iterator<Item = T>) -> T {
    let mut values: Vec<_> = values.collect();
    values.sort();
    values.swap_remove(values.len() / 2)
}
