//! Makes `-Zlints`, and lints in `--config`, apply on either side of the subcommand.
//!
//! If an option is given on both sides, Cargo keeps only the later values.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use cargo_util_terminal::Shell;

use crate::GlobalContext;

const FLAG: &str = "lints";

/// The arguments of a command line or an alias, split at the subcommand.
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
    pub fn split(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Arguments {
        let mut arguments = Arguments::default();
        let args = args
            .into_iter()
            .map(|arg| arg.as_ref().to_string_lossy().into_owned());
        let mut args = args.take_while(|arg| arg != "--");
        while let Some(arg) = args.next() {
            if !arg.starts_with('-') {
                arguments.rest = [arg].into_iter().chain(args).collect();
                break;
            }
            arguments.read_option(&arg, &mut args);
        }
        arguments
    }

    /// Also reads the options among [`Self::rest`], which may be a program's own arguments.
    pub fn with_later_options(mut self) -> Arguments {
        let mut args = self.rest.clone().into_iter();
        while let Some(arg) = args.next() {
            self.read_option(&arg, &mut args);
        }
        self
    }

    pub fn opens_gate(&self) -> bool {
        self.unstable.iter().any(|flag| flag == FLAG)
            || self.config.iter().any(|config| config_opens_gate(config))
    }

    fn read_option(&mut self, arg: &str, later: &mut impl Iterator<Item = String>) {
        let (option, attached) = match arg.strip_prefix("--") {
            Some(long) => long.split_once('=').unwrap_or((long, "")),
            // Short flags can be combined, as in `-vZlints`.
            None => {
                let short = arg.strip_prefix('-').unwrap_or_default();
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

/// Whether config or the environment enables `-Zlints`.
pub fn is_gate_configured(gctx: &GlobalContext) -> bool {
    gctx.nightly_features_allowed && gctx.get::<bool>("unstable.lints").unwrap_or(false)
}

pub fn note_alias(alias: &[OsString], gctx: &GlobalContext) {
    gctx.lints().aliases.lock().unwrap().push(alias.to_vec());
}

/// Restores `-Zlints` and lint config from the options that Cargo discarded, and nothing else.
pub fn restore(unstable: &mut Vec<String>, config: &[String], gctx: &GlobalContext) {
    let mut lines = vec![std::env::args_os().skip(1).collect()];
    lines.extend(gctx.lints().aliases.lock().unwrap().clone());
    let leading: Vec<_> = lines.iter().map(Arguments::split).collect();
    let mut opens_gate = leading
        .iter()
        .flat_map(|line| &line.unstable)
        .any(|flag| flag == FLAG);

    let mut dropped: Vec<_> = leading.into_iter().flat_map(|line| line.config).collect();
    dropped.retain(|argument| !config.contains(argument));
    let mut profile = None;
    for argument in dropped {
        // Cargo reads the argument, in a context that is then thrown away.
        let (cwd, home) = (
            gctx.cwd().to_owned(),
            gctx.home().clone().into_path_unlocked(),
        );
        let mut reader =
            GlobalContext::new(Shell::from_write(Box::new(std::io::sink())), cwd, home);
        drop(reader.configure(0, false, None, false, false, false, &None, &[], &[argument]));
        opens_gate |= reader.cli_unstable().lints;
        profile = super::profile::from_arguments(&reader).or(profile);
        gctx.lints()
            .config_log
            .add_dropped(reader.lints().config_log.arguments());
    }
    if let Some(name) = profile {
        gctx.lints().dropped_profile.get_or_init(|| name);
    }
    if opens_gate && gctx.nightly_features_allowed && !unstable.iter().any(|flag| flag == FLAG) {
        unstable.push(FLAG.to_owned());
    }
}

fn config_opens_gate(argument: &str) -> bool {
    // A pipe must be left for Cargo to read.
    let file = Some(Path::new(argument)).filter(|file| file.is_file());
    let text = file.and_then(|file| std::fs::read_to_string(file).ok());
    let table = text.as_deref().unwrap_or(argument).parse::<toml::Table>();
    let table = table.unwrap_or_default();
    table
        .get("unstable")
        .and_then(|flags| flags.get(FLAG)?.as_bool())
        == Some(true)
}
