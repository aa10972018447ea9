//! Times the same binary with and without `-Zlints`, interleaved, and prints a Markdown table.

mod pair;
mod process;
mod registry;
mod workspaces;

use std::path::Path;

use anyhow::Result;

use self::pair::Step::{self, Edit, Run, RunWithRustflags, Undo, Untimed};
use self::pair::{Change, Pair};
use self::process::Sample;

const SYNC: &str = "-Zlints lints sync --allow-no-vcs";

/// Each has its own workspaces, and can be run alone.
pub const PARTS: [&str; 6] = ["registry", "chain", "proxy", "wide", "synced", "findings"];

pub fn run(binary: &Path, is_real: bool, only: Option<&str>) -> Result<()> {
    println!("| Work | Compiler runs | CPU, s | CPU ratio | Wall, s | Wall ratio | Memory ratio |");
    println!("|---|---|---|---|---|---|---|");
    if is_real {
        let pair = Pair::new(binary, "real", workspaces::this_repository)?;
        return edit_rows(&pair, workspaces::REPOSITORY_BASE, 3);
    }
    for (part, rows) in PARTS.into_iter().zip([
        registry_rows,
        chain_rows,
        proxy_rows,
        wide_rows,
        synced_rows,
        findings_rows,
    ]) {
        if only.is_none_or(|only| only == part) {
            rows(binary)?;
        }
    }
    Ok(())
}

fn registry_rows(binary: &Path) -> Result<()> {
    use registry::{AUTOMATA_SOURCE, BASE_RUST, BASE_SOURCE, CLIPPY, LONE_RUST, RUST};
    let cycle = |lints, source, command| [Edit(lints), Run(command), Edit(source), Run(command)];
    let rows = |pair: &Pair, rows: &[(&str, &[Step])]| {
        rows.iter()
            .try_for_each(|(title, steps)| pair.row(title, steps, 3).map(drop))
    };

    let all = Pair::new(binary, "regex", |dir| {
        registry::workspace(dir, &registry::ALL)
    })?;
    #[rustfmt::skip]
    rows(&all, &[
        ("regex: clippy edit for all, `clippy`", &[Edit(CLIPPY), Run("clippy")]),
        ("regex: the same, then a source edit, `clippy`", &cycle(CLIPPY, BASE_SOURCE, "clippy")),
        ("regex: a clippy edit undone, `clippy`", &[Edit(CLIPPY), Untimed("clippy"), Undo(CLIPPY), Run("clippy"), Edit(CLIPPY)]),
        ("regex: back from `clippy -- -W clippy::dbg_macro`", &[Untimed("clippy -- -W clippy::dbg_macro"), Run("clippy")]),
        ("regex: `rust` edit for all, then a source edit, `build`", &cycle(RUST, BASE_SOURCE, "build")),
        ("regex: `rust` edit in the base, `build`", &[Edit(BASE_RUST), Run("build")]),
        ("regex: clippy edit for all, `build`", &[Edit(CLIPPY), Run("build")]),
        ("regex: `rust` edit for all, `build --release`", &[Edit(RUST), Run("build --release")]),
    ])?;

    let longest = all.longest_unit(CLIPPY, "clippy")?;

    let clean = Pair::new(binary, "regex-clean", registry::without_warnings)?;
    #[rustfmt::skip]
    rows(&clean, &[
        ("regex: a clean `clippy`, then `-- -D warnings`", &[Edit(CLIPPY), Untimed("clippy"), Run("clippy -- -D warnings")]),
    ])?;

    let alone = Pair::new(binary, "automata", |dir| {
        registry::workspace(dir, &[registry::AUTOMATA])
    })?;
    #[rustfmt::skip]
    rows(&alone, &[
        ("regex-automata: `rust` edit, then a source edit, `check`", &cycle(LONE_RUST, AUTOMATA_SOURCE, "check")),
        ("regex-automata: the same, `build`", &cycle(LONE_RUST, AUTOMATA_SOURCE, "build")),
        ("regex-automata: a lint flag added to `RUSTFLAGS`, `check`", &[RunWithRustflags("check")]),
    ])?;
    println!(
        "\nAfter a clippy edit for all, the longest unit takes {longest:.1} s: the bound on many cores."
    );
    Ok(())
}

fn chain_rows(binary: &Path) -> Result<()> {
    let chain = Pair::new(binary, "chain", workspaces::chain)?;
    edit_rows(&chain, workspaces::CHAIN_BASE, 5)?;
    let steps = [Edit(workspaces::ALL_RUST), Run("build --release")];
    chain
        .row("`rust` edit for all, `build --release`", &steps, 5)
        .map(drop)
}

fn proxy_rows(binary: &Path) -> Result<()> {
    let pair = Pair::new(binary, "proxy-200", |dir| {
        workspaces::behind_rustup(dir, 200)
    })?;
    let title = "no-op `check`, 200 members, behind rustup's proxy";
    pair.row(title, &[Run("check")], 101).map(drop)
}

fn wide_rows(binary: &Path) -> Result<()> {
    let wide = Pair::new(binary, "wide-500", |dir| workspaces::wide(dir, 500))?;
    wide.row("no-op `check`, 500 members", &[Run("check")], 31)?;
    let metadata = &[Run("metadata --no-deps --format-version 1")];
    let small = wide.row("`metadata --no-deps`, 500 members", metadata, 11)?;
    let wider = Pair::new(binary, "wide-5000", |dir| workspaces::wide(dir, 5000))?;
    let large = wider.row("`metadata --no-deps`, 5,000 members", metadata, 5)?;
    let growth = [0, 1].map(|way| large[way].wall.div_duration_f64(small[way].wall));
    println!(
        "\nFrom 500 members to 5,000, `metadata` takes {:.1} times as long with `-Zlints`, and {:.1} times without.",
        growth[0], growth[1]
    );
    Ok(())
}

fn synced_rows(binary: &Path) -> Result<()> {
    let synced = Pair::new(binary, "synced-500", |dir| {
        workspaces::with_overrides(dir, 500)?;
        process::measure(binary, dir, SYNC, "").map(drop)
    })?;
    synced.row("no-op `check`, 500 synced members", &[Run("check")], 31)?;

    let dir = crate::repository::target_dir().join("bench/sync-500");
    let mut taken: [Vec<Sample>; 3] = Default::default();
    for _ in 0..7 {
        workspaces::with_overrides(&dir, 500)?;
        for (samples, command) in taken.iter_mut().zip(["-Zlints lints check", SYNC, SYNC]) {
            samples.push(process::measure(binary, &dir, command, "")?);
        }
    }
    let [check, first, second] = taken.map(|samples| Sample::median(&samples).wall.as_secs_f64());
    println!(
        "\nOn 500 members, `lints check` takes {check:.3} s, a first `sync` {first:.3} s and a second {second:.3} s."
    );
    Ok(())
}

fn findings_rows(binary: &Path) -> Result<()> {
    let regex = Pair::new(binary, "regex-run", |dir| {
        registry::workspace(dir, &registry::ALL)?;
        process::measure(binary, dir, "-Zlints lints baseline add", "").map(drop)
    })?;
    let both = Step::Versus(["lints run", "clippy"]);
    regex.row(
        "regex: a source edit, `lints run` against `clippy`",
        &[Edit(registry::BASE_SOURCE), both],
        7,
    )?;
    regex.row("regex: no edit, `lints run` against `clippy`", &[both], 31)?;
    // Clippy itself would fail under that denial.
    let denied = Step::Versus(["lints run --config lints.rust.warnings='deny'", "clippy"]);
    regex.row(
        "regex: a source edit, the same with the baselined findings denied",
        &[Edit(registry::BASE_SOURCE), denied],
        3,
    )?;

    for count in [5_000, 50_000] {
        let dir = crate::repository::target_dir().join(format!("bench/findings-{count}"));
        workspaces::with_findings(&dir, count)?;
        process::measure(binary, &dir, "-Zlints lints baseline add", "")?;
        let samples = (0..7).map(|_| process::measure(binary, &dir, "-Zlints lints run", ""));
        let wall = Sample::median(&samples.collect::<Result<Vec<_>>>()?)
            .wall
            .as_secs_f64();
        println!(
            "\nWith {count} findings in the baseline and nothing to compile, `lints run` takes {wall:.3} s."
        );
    }
    Ok(())
}

fn edit_rows(pair: &Pair, base: Change, samples: usize) -> Result<()> {
    for (title, change) in [
        ("lint edit in the base, `build`", base),
        ("clippy-only edit, `build`", workspaces::CLIPPY_ONLY),
        ("edit that changes no level, `build`", workspaces::NO_LEVEL),
    ] {
        pair.row(title, &[Edit(change), Run("build")], samples)?;
    }
    pair.row("no-op `build`", &[Run("build")], 31).map(drop)
}
