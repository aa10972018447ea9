//! Follows `docs/tutorial.md` block by block, as its reader would.

use cargo_test_support::prelude::*;
use cargo_test_support::{Execs, Project, git, project};
use itertools::Itertools as _;
use snapbox::assert_data_eq;

use crate::zlints::support::*;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

#[cargo_test]
fn the_tutorial_prints_what_it_shows() {
    let p = project().no_manifest().build();
    for block in TUTORIAL.split("```").skip(1).step_by(2) {
        let (info, text) = block.split_once('\n').unwrap();
        let action = info.rsplit(' ').next().unwrap();
        match action.split_once('=').unwrap_or((action, "")) {
            ("write", file) => p.change_file(file, text),
            ("append", file) => p.change_file(file, &(p.read_file(file) + text)),
            ("shows", file) => assert_data_eq!(p.read_file(file), format!("...\n{text}")),
            ("console", _) => follow_transcript(&p, text),
            ("json", _) => check_as_the_editor(&p, text),
            ("yaml", _) => run_ci_steps(&p, text),
            _ => panic!("nothing tests the block `{info}`"),
        }
    }
}

fn command(p: &Project, line: &str) -> Execs {
    let (line, quoted) = line.split_once('"').unwrap_or((line, ""));
    let arguments = line.strip_prefix("cargo ").unwrap();
    let mut execs = match arguments.strip_prefix("+zlints ") {
        Some(arguments) => p.ungated(arguments),
        None => p.stock(arguments),
    };
    execs.args(quoted.strip_suffix('"').as_slice());
    execs
}

/// Whether the command succeeds, and what it prints.
fn run(p: &Project, line: &str) -> (bool, String) {
    let output = command(p, line).build_command().output().unwrap();
    let printed = with_slashes([output.stdout, output.stderr].concat());
    (output.status.success(), printed)
}

fn follow_transcript(p: &Project, transcript: &str) {
    for step in format!("\n{transcript}").split("\n$ ").skip(1) {
        let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
        if line == "git init --quiet" {
            git::init(&p.root());
            continue;
        }
        let fails = expected.lines().any(|line| line.starts_with("error"));
        let (succeeds, printed) = run(p, line);
        assert_data_eq!(printed.trim_end(), expected.trim_end());
        assert_eq!(succeeds, !fails, "{line}");
    }
}

fn check_as_the_editor(p: &Project, settings: &str) {
    let settings: serde_json::Value = serde_json::from_str(settings).unwrap();
    let words = settings["rust-analyzer.check.overrideCommand"].as_array();
    let mut words = words.unwrap().iter().map(|word| word.as_str().unwrap());
    let (_, messages) = run(p, &words.join(" "));
    assert!(messages.contains("prices.first().unwrap()"), "{messages}");
    assert!(!messages.contains("text.parse().unwrap()"), "{messages}");
}

fn run_ci_steps(p: &Project, workflow: &str) {
    let steps = workflow
        .lines()
        .filter_map(|line| line.strip_prefix("- run: cargo +zlints "));
    let outputs = steps.map(|step| p.ungated(step).run()).collect_vec();
    assert_eq!(outputs.len(), 3);
}
