//! Runs a tree's tests with a time limit for each.
//!
//! They must share one process, because upstream's tests share helper programs that they build.
//! So a test that runs too long ends that process, and the rest go on in a new one.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead as _, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, ensure};

use crate::repository::stdout;

/// How much longer a test may run once libtest has called it slow, which is after a minute.
const GRACE: Duration = Duration::from_mins(3);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Passed,
    Failed,
    Ignored,
    TimedOut,
}

/// `cargo_test` makes a `cargo test` command that ends in `--`.
pub fn run(
    cargo_test: impl Fn() -> Command,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<BTreeMap<String, Outcome>> {
    let list = stdout(cargo_test().arg("--list"))?;
    let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
    let mut remaining: BTreeSet<_> = names.filter(|name| is_wanted(name)).collect();
    ensure!(!remaining.is_empty(), "there is no test to run");

    let mut outcomes = BTreeMap::new();
    while !remaining.is_empty() {
        // With one thread, libtest does not report slow tests.
        let threads = thread::available_parallelism()?.get() + 1;
        let mut command = cargo_test();
        command
            .arg(format!("--test-threads={threads}"))
            .arg("--exact")
            .args(&remaining);
        let reported = run_until_one_is_late(&mut command, GRACE)?.into_iter();
        outcomes.extend(reported.filter(|(name, _)| remaining.contains(name.as_str())));

        let count = remaining.len();
        remaining.retain(|name| !outcomes.contains_key(*name));
        ensure!(
            remaining.len() < count,
            "these tests never report: {remaining:#?}"
        );
    }
    Ok(outcomes)
}

fn run_until_one_is_late(
    command: &mut Command,
    grace: Duration,
) -> Result<BTreeMap<String, Outcome>> {
    let mut child = start(command.stdin(Stdio::null()).stdout(Stdio::piped()))?;
    let output = BufReader::new(child.stdout.take().context("there is no output")?);
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        output
            .split(b'\n')
            .map_while(Result::ok)
            .try_for_each(|line| sender.send(line))
    });

    let mut outcomes = BTreeMap::new();
    let mut deadlines = BTreeMap::<String, Instant>::new();
    loop {
        if let Some((name, _)) = deadlines
            .iter()
            .find(|(_, deadline)| **deadline < Instant::now())
        {
            println!("test {name} ... timed out");
            outcomes.insert(name.clone(), Outcome::TimedOut);
            stop(&mut child);
            break;
        }
        let line = match lines.recv_timeout(Duration::from_millis(200)) {
            Ok(line) => String::from_utf8_lossy(&line).into_owned(),
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        let report = line
            .strip_prefix("test ")
            .and_then(|report| report.split_once(' '));
        match report.map(|(name, rest)| (name.to_owned(), rest, outcome(rest))) {
            Some((name, _, Some(outcome))) => {
                if outcome == Outcome::Failed {
                    println!("{line}");
                }
                deadlines.remove(&name);
                // A failure's output may quote the report of an inner test of the same name.
                outcomes.entry(name).or_insert(outcome);
            }
            Some((name, rest, None)) if rest.starts_with("has been running for over") => {
                deadlines.insert(name, Instant::now() + grace);
            }
            _ => println!("{line}"),
        }
    }
    child.wait()?;
    Ok(outcomes)
}

fn outcome(report: &str) -> Option<Outcome> {
    match report.split_once("... ")?.1.trim_end() {
        "ok" => Some(Outcome::Passed),
        "FAILED" => Some(Outcome::Failed),
        other => other.starts_with("ignored").then_some(Outcome::Ignored),
    }
}

#[cfg(unix)]
fn start(command: &mut Command) -> std::io::Result<Child> {
    use std::os::unix::process::CommandExt as _;
    // A background job inherits an ignored SIGINT, which hangs `death::ctrl_c_kills_everyone`.
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.process_group(0).pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    }
    .spawn()
}

#[cfg(unix)]
fn stop(child: &mut Child) {
    // SAFETY: this takes no pointers, and the group is the child's own.
    unsafe { libc::killpg(child.id().cast_signed(), libc::SIGKILL) };
}

#[cfg(not(unix))]
fn start(command: &mut Command) -> std::io::Result<Child> {
    command.spawn()
}

#[cfg(not(unix))]
fn stop(child: &mut Child) {
    drop(child.kill());
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_test_that_stays_slow_is_ended() {
        let script = "
            echo 'test a ... ok'
            echo 'test b - should panic ... FAILED'
            echo 'test c ... ignored, needs nightly'
            echo 'test d has been running for over 60 seconds'
            sleep 1000
        ";
        let outcomes =
            run_until_one_is_late(Command::new("sh").args(["-c", script]), Duration::ZERO).unwrap();
        let expected = [
            Outcome::Passed,
            Outcome::Failed,
            Outcome::Ignored,
            Outcome::TimedOut,
        ];
        assert_eq!(Vec::from_iter(outcomes.into_values()), expected);
    }
}
