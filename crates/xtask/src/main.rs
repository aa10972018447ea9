//! The chores of this repository: `cargo xtask --help`.

mod bench;
mod checkout;
mod dist;
mod docs;
mod libtest;
mod oracle;
mod replay;
mod repository;
mod series;
mod toolchain;
mod upstream_tests;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::series::build::Depth;
use crate::series::release::Release;

fn cli() -> Command {
    let path = |name: &'static str, help| {
        Arg::new(name)
            .long(name)
            .help(help)
            .value_name("PATH")
            .value_parser(value_parser!(PathBuf))
    };
    let binary = || path("binary", "Use this Cargo instead of building a release");
    Command::new("cargo xtask")
        .bin_name("cargo xtask")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            Command::new("checkout")
                .about("Make `upstream/`, a git checkout with one commit per patch"),
            Command::new("export")
                .about("Write the commits of `upstream/` back to `patches/`")
                .arg(flag(
                    "check",
                    "Fail if a fresh export would differ, and write nothing",
                )),
            Command::new("upgrade")
                .about("Pin another upstream and rebase `upstream/` on it, stopping at conflicts")
                .arg(
                    Arg::new("version")
                        .required(true)
                        .help("A version of the `cargo` package"),
                ),
            Command::new("docs")
                .about("Generate `docs/checks.md`")
                .arg(flag("check", "Fail if it is out of date")),
            Command::new("oracle")
                .about("Check a directory of tables against the levels that the compiler reports")
                .arg(
                    path("tables", "Files that each hold a `[lints]` table")
                        .long(None)
                        .required(true),
                )
                .arg(path(
                    "legacy",
                    "Also migrate the `*.{config,Cranky,clippy}.toml` files here",
                )),
            Command::new("bench")
                .about("Time lint edits with and without `-Zlints`")
                .arg(binary())
                .arg(flag(
                    "real",
                    "Use this repository instead of the usual workspaces",
                ))
                .arg(
                    Arg::new("only")
                        .long("only")
                        .help("Run one part")
                        .value_name("PART")
                        .value_parser(bench::PARTS)
                        .conflicts_with("real"),
                ),
            Command::new("replay")
                .about("Keep a baseline through a repository's history, and list what to label")
                .args([
                    binary(),
                    path("scratch", "Keep the clone, builds and reports here"),
                    path("repository", "A git repository, which is only read")
                        .long(None)
                        .required(true),
                    Arg::new("end").required(true).help("The last revision"),
                    Arg::new("count")
                        .required(true)
                        .help("How many first-parent commits that change Rust code")
                        .value_parser(value_parser!(usize)),
                ]),
            toolchain_cli(binary()),
            Command::new("dist")
                .about("Write a tarball and its checksum to `target/dist`")
                .arg(binary()),
            series_cli(),
            Command::new("upstream-tests")
                .about("Run upstream's test suite on the tree that the series produces")
                .arg(flag(
                    "gate",
                    "Force `-Zlints` on, and run the tests that it could affect",
                ))
                .arg(
                    flag(
                        "unpatched",
                        "Check that the excluded tests fail without our changes",
                    )
                    .conflicts_with("gate"),
                ),
        ])
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .help(help)
        .action(ArgAction::SetTrue)
}

fn toolchain_cli(binary: Arg) -> Command {
    Command::new("toolchain")
        .about("Manage the rustup toolchain `zlints`")
        .subcommand_required(true)
        .subcommands([
            Command::new("install")
                .about("Assemble it around your own rustc, and link it")
                .arg(binary)
                .arg(
                    Arg::new("toolchain")
                        .long("toolchain")
                        .value_name("NAME")
                        .help("Take rustc and clippy from this toolchain"),
                ),
            Command::new("remove").about("Unlink and delete it"),
        ])
}

fn series_cli() -> Command {
    Command::new("series")
        .about("Write the series for rust-lang/cargo to `target/series/patches`")
        .arg(
            Arg::new("onto")
                .long("onto")
                .value_name("VERSION")
                .help("Write it for this release, to `target/series-VERSION/patches`"),
        )
        .arg(flag("verify", "Type-check every commit, with its tests"))
        .arg(
            flag("test", "Build every commit, and run the tests that it adds")
                .conflicts_with("verify"),
        )
        .arg(
            Arg::new("only")
                .long("only")
                .value_name("N")
                .help("Check only these commits; 0 is the last")
                .value_delimiter(',')
                .value_parser(value_parser!(usize)),
        )
}

fn write_series(args: &ArgMatches) -> Result<()> {
    let release = &Release::named(args.get_one::<String>("onto").map(String::as_str))?;
    let stages = series::stages(release)?;
    series::write(&stages, release)?;
    let depth = match (args.get_flag("test"), args.get_flag("verify")) {
        (true, _) => Depth::Tests,
        (_, true) => Depth::Types,
        _ => return Ok(()),
    };
    let is_wanted = |number| {
        args.get_many::<usize>("only").is_none_or(|mut only| {
            only.any(|wanted| *wanted == number || (*wanted == 0 && number == stages.len()))
        })
    };
    series::build::verify(&stages, release, depth, is_wanted)
}

fn main() -> Result<()> {
    let matches = cli().get_matches();
    let (name, args) = matches.subcommand().expect("clap requires a subcommand");
    let binary = |args: &ArgMatches| match args.get_one::<PathBuf>("binary") {
        Some(path) => Ok(std::path::absolute(path)?),
        None => repository::build_release(),
    };
    match (name, args.subcommand()) {
        ("checkout", _) => checkout::checkout(),
        ("export", _) if args.get_flag("check") => checkout::check_export(),
        ("export", _) => checkout::export(),
        ("upgrade", _) => {
            checkout::upgrade(args.get_one::<String>("version").expect("it is required"))
        }
        ("docs", _) => docs::generate(args.get_flag("check")),
        ("oracle", _) => oracle::run(
            args.get_one::<PathBuf>("tables").expect("it is required"),
            args.get_one("legacy"),
        ),
        ("bench", _) => {
            let only = args.get_one::<String>("only").map(String::as_str);
            bench::run(&binary(args)?, args.get_flag("real"), only)
        }
        ("replay", _) => {
            let temporary = tempfile::tempdir()?;
            let scratch = args.get_one::<PathBuf>("scratch");
            replay::replay(
                &binary(args)?,
                args.get_one::<PathBuf>("repository")
                    .expect("it is required"),
                args.get_one::<String>("end").expect("it is required"),
                *args.get_one("count").expect("it is required"),
                scratch.map_or(temporary.path(), PathBuf::as_path),
            )
        }
        ("toolchain", Some(("install", args))) => {
            toolchain::install(&binary(args)?, args.get_one("toolchain"))
        }
        ("toolchain", _) => toolchain::remove(),
        ("dist", _) => dist::write(&binary(args)?),
        ("series", _) => write_series(args),
        ("upstream-tests", _) if args.get_flag("gate") => upstream_tests::with_gate(),
        ("upstream-tests", _) if args.get_flag("unpatched") => upstream_tests::unpatched(),
        ("upstream-tests", _) => upstream_tests::patched(),
        _ => unreachable!("unexpected command {name}"),
    }
}
