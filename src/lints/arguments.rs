//! Makes `-Zlints`, and lints in `--config`, count wherever they stand on the command line.
//!
//! Of an option that stands on both sides of the subcommand, upstream keeps only the later values.
//! And what follows an external subcommand such as `clippy` is not parsed at all.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::GlobalContext;

const GATE: &str = "lints";

/// The words of a command line or an alias, cut at the subcommand.
#[derive(Debug, Default)]
pub struct Arguments {
    /// The values of `-Z` before the subcommand.
    pub unstable: Vec<String>,
    /// The values of `--config` before the subcommand.
    pub config: Vec<String>,
    /// The subcommand, and what follows it up to a `--`.
    pub rest: Vec<String>,
}

impl Arguments {
    pub fn split(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Arguments {
        let mut arguments = Arguments::default();
        let words = words
            .into_iter()
            .map(|word| word.as_ref().to_string_lossy().into_owned());
        let mut words = words.take_while(|word| word != "--");
        while let Some(word) = words.next() {
            if !word.starts_with('-') {
                arguments.rest = [word].into_iter().chain(words).collect();
                break;
            }
            arguments.read_option(&word, &mut words);
        }
        arguments
    }

    /// Also reads the options among [`Self::rest`], which may be a program's own arguments.
    pub fn with_later_options(mut self) -> Arguments {
        let mut words = self.rest.clone().into_iter();
        while let Some(word) = words.next() {
            self.read_option(&word, &mut words);
        }
        self
    }

    pub fn opens_gate(&self) -> bool {
        self.unstable.iter().any(|flag| flag == GATE)
            || self.config.iter().any(|config| config_opens_gate(config))
    }

    fn read_option(&mut self, word: &str, later: &mut impl Iterator<Item = String>) {
        let (option, attached) = match word.strip_prefix("--") {
            Some(long) => long.split_once('=').unwrap_or((long, "")),
            // Flags may stand before an option in one word, as in `-vZlints`.
            None => {
                let short = word.strip_prefix('-').unwrap_or_default();
                let short = short.trim_start_matches(['v', 'q']);
                let (option, value) = short.split_at_checked(1).unwrap_or_default();
                (option, value.strip_prefix('=').unwrap_or(value))
            }
        };
        let mut value = || match attached {
            "" => later.next(),
            attached => Some(attached.to_owned()),
        };
        match option {
            "Z" => self.unstable.extend(value()),
            "config" => self.config.extend(value()),
            "C" | "color" | "explain" => drop(value()),
            _ => {}
        }
    }
}

/// Whether the gate is open before any argument is read.
pub fn is_gate_configured(gctx: &GlobalContext) -> bool {
    gctx.nightly_features_allowed && gctx.get::<bool>("unstable.lints").unwrap_or(false)
}

pub fn note_alias(alias: &[OsString], gctx: &GlobalContext) {
    gctx.lints().aliases.lock().unwrap().push(alias.to_vec());
}

/// Adds to the options that upstream kept. `external` holds an external subcommand's arguments.
pub fn restore<'a>(
    external: impl Iterator<Item = &'a OsString>,
    unstable: &mut Vec<String>,
    config: &mut Vec<String>,
    gctx: &GlobalContext,
) {
    let mut lines = vec![std::env::args_os().skip(1).collect()];
    lines.extend(gctx.lints().aliases.lock().unwrap().clone());
    let leading: Vec<_> = lines.iter().map(Arguments::split).collect();
    let kept = Arguments {
        unstable: unstable.clone(),
        config: config.clone(),
        rest: Vec::new(),
    };
    let external = Arguments::split(external).with_later_options();
    let is_overlooked =
        !kept.opens_gate() && leading.iter().chain([&external]).any(Arguments::opens_gate);
    if is_overlooked && gctx.nightly_features_allowed {
        unstable.push(GATE.to_owned());
    }

    let mut dropped: Vec<_> = leading.into_iter().flat_map(|line| line.config).collect();
    dropped.retain(|argument| !config.contains(argument) && may_set_lints(argument));
    if !dropped.is_empty() && (is_overlooked || kept.opens_gate() || is_gate_configured(gctx)) {
        config.splice(..0, dropped);
    }
}

fn config_opens_gate(argument: &str) -> bool {
    // A pipe must be left for upstream to read.
    let file = Some(Path::new(argument)).filter(|file| file.is_file());
    let text = file.and_then(|file| std::fs::read_to_string(file).ok());
    let table = text.as_deref().unwrap_or(argument).parse::<toml::Table>();
    let table = table.unwrap_or_default();
    table
        .get("unstable")
        .and_then(|flags| flags.get(GATE)?.as_bool())
        == Some(true)
}

/// What is no `key=value` is a file.
fn may_set_lints(argument: &str) -> bool {
    let table = argument.parse::<toml::Table>();
    table
        .ok()
        .is_none_or(|table| table.contains_key("lints") || table.contains_key("include"))
}
