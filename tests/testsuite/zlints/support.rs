//! Small projects, and ways to see what Cargo ran.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use cargo_test_support::prelude::*;
use cargo_test_support::{Execs, Project, ProjectBuilder, project};

/// Fires `unsafe_code`, which is allowed by default.
pub const UNSAFE: &str = "pub unsafe fn f() {}\n";
/// Fires `clippy::unwrap_used`, which is allowed by default.
pub const UNWRAP: &str = "pub fn f(x: Option<u8>) -> u8 { x.unwrap() }\n";

/// A wrapper that gives no list of lints.
#[cfg(unix)]
pub const MUTE_DRIVER: &str = "#!/bin/sh\ncase \"$*\" in *'-W help'*) exit 1;; esac\nexec \"$@\"";

pub trait LintsProjectExt {
    /// Our Cargo on the nightly channel, without `-Zlints`.
    fn ungated(&self, arguments: &str) -> Execs;
    fn gated(&self, arguments: &str) -> Execs;
    /// The toolchain's own Cargo.
    fn stock(&self, arguments: &str) -> Execs;
    /// Replaces what follows `[package]` in the root manifest of a [`package`].
    fn set_lints(&self, lints: &str);
}

impl LintsProjectExt for Project {
    fn ungated(&self, arguments: &str) -> Execs {
        let mut execs = run(self, snapbox::cmd::cargo_bin!("cargo"), arguments);
        execs.masquerade_as_nightly_cargo(&["lints"]);
        execs
    }

    fn gated(&self, arguments: &str) -> Execs {
        self.ungated(&format!("-Zlints {arguments}"))
    }

    fn stock(&self, arguments: &str) -> Execs {
        run(self, &toolchain_program("cargo"), arguments)
    }

    fn set_lints(&self, lints: &str) {
        self.change_file("Cargo.toml", &manifest("foo", lints));
    }
}

pub trait LintsExecsExt {
    fn fails_with(&mut self, words: &str) -> &mut Self;
}

impl LintsExecsExt for Execs {
    fn fails_with(&mut self, words: &str) -> &mut Self {
        self.with_status(101)
            .with_stderr_contains(format!("[..]{words}[..]"))
    }
}

fn run(project: &Project, cargo: &Path, arguments: &str) -> Execs {
    let mut execs = project.process(cargo);
    execs
        .env("CARGO", cargo)
        .env_remove("RUSTC_BOOTSTRAP")
        .env_remove("CLIPPY_CONF_DIR")
        .arg_line(arguments);
    execs
}

/// Takes away the indentation of a string literal, and its first line end.
pub fn text(literal: &str) -> String {
    let lines = || {
        literal
            .strip_prefix('\n')
            .unwrap_or(literal)
            .trim_end()
            .lines()
    };
    let indent_of = |line: &str| line.len() - line.trim_start().len();
    let indent = lines()
        .filter(|line| !line.is_empty())
        .map(indent_of)
        .min()
        .unwrap_or(0);
    lines()
        .map(|line| line.get(indent..).unwrap_or_default().to_owned() + "\n")
        .collect()
}

/// A manifest in which `rest` starts on line 5.
pub fn manifest(name: &str, rest: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n{}",
        text(rest)
    )
}

/// A library `foo`.
pub fn package(lints: &str, source: &str) -> ProjectBuilder {
    package_at("foo", lints, source)
}

pub fn package_at(dir: &str, lints: &str, source: &str) -> ProjectBuilder {
    project()
        .at(dir)
        .file("Cargo.toml", &manifest("foo", lints))
        .file("src/lib.rs", source)
}

/// A virtual manifest in which `rest` starts on line 4.
pub fn root_manifest(rest: &str) -> String {
    format!(
        "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n{}",
        text(rest)
    )
}

/// A virtual workspace of libraries, each given as name, rest of the manifest, and source.
pub fn workspace(root: &str, members: &[(&str, &str, &str)]) -> ProjectBuilder {
    workspace_at("foo", root, members)
}

pub fn workspace_at(dir: &str, root: &str, members: &[(&str, &str, &str)]) -> ProjectBuilder {
    let builder = project().at(dir).file("Cargo.toml", &root_manifest(root));
    members
        .iter()
        .fold(builder, |builder, (name, rest, source)| {
            builder
                .file(format!("crates/{name}/Cargo.toml"), &manifest(name, rest))
                .file(format!("crates/{name}/src/lib.rs"), source)
        })
}

pub const INHERIT: &str = "[lints]\nworkspace = true\n";

pub fn toolchain_program(name: &str) -> PathBuf {
    let sysroot = Command::new("rustc")
        .args(["--print", "sysroot"])
        .output()
        .unwrap()
        .stdout;
    let bin = Path::new(str::from_utf8(&sysroot).unwrap().trim()).join("bin");
    bin.join(name)
        .with_extension(std::env::consts::EXE_EXTENSION)
}

pub fn stderr(execs: &mut Execs) -> String {
    with_slashes(execs.run().stderr)
}

/// What a command printed for a person, with paths as they are on Unix.
pub fn with_slashes(output: Vec<u8>) -> String {
    let text = String::from_utf8(output).unwrap();
    text.replace(std::path::MAIN_SEPARATOR, "/")
}

pub fn stdout(execs: &mut Execs) -> String {
    String::from_utf8(execs.run().stdout).unwrap()
}

/// The words of each compiler and rustdoc command in the output of `-v`, with its crate's name.
pub fn commands(execs: &mut Execs) -> Vec<(String, Vec<String>)> {
    let command = |line: &str| {
        let words = line.trim().strip_prefix("Running `")?.split(' ');
        let words: Vec<_> = words
            .map(|word| word.trim_matches(['\'', '"', '`']).to_owned())
            .collect();
        let name = words
            .iter()
            .skip_while(|word| *word != "--crate-name")
            .nth(1)?;
        Some((name.clone(), words))
    };
    stderr(execs).lines().filter_map(command).collect()
}

/// The crates that a `-v` run compiled or documented, sorted and joined by spaces.
pub fn ran(execs: &mut Execs) -> String {
    let mut names: Vec<_> = commands(execs).into_iter().map(|(name, _)| name).collect();
    names.sort();
    names.join(" ")
}

/// The lint flags among the words of a command, joined by spaces.
pub fn lint_flags_in(words: &[String]) -> String {
    let is_lint_flag = |word: &&str| {
        ["--allow=", "--warn=", "--deny=", "--forbid="]
            .iter()
            .any(|flag| word.starts_with(flag))
    };
    words
        .iter()
        .map(String::as_str)
        .filter(is_lint_flag)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The lint flags of each crate in a `-v` run.
pub fn lint_flags(execs: &mut Execs) -> BTreeMap<String, String> {
    commands(execs)
        .into_iter()
        .map(|(name, words)| (name, lint_flags_in(&words)))
        .collect()
}

/// The flags that clippy gets for each member, however its lints would have ended.
pub fn flags_for_clippy(mut check: Execs) -> BTreeMap<String, String> {
    check.arg("-v").env(
        "RUSTC_WORKSPACE_WRAPPER",
        toolchain_program("clippy-driver"),
    );
    lint_flags(check.env("RUSTFLAGS", "--cap-lints=allow"))
}

/// A server of the test's own, on a free port of loopback, with an empty cache.
pub struct Sccache {
    variables: [(&'static str, String); 3],
}

impl Sccache {
    pub fn start() -> Sccache {
        let port = std::net::TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let root = cargo_test_support::paths::root();
        let sccache = Sccache {
            variables: [
                ("SCCACHE_SERVER_PORT", port.to_string()),
                ("SCCACHE_DIR", root.join("sccache").display().to_string()),
                (
                    "SCCACHE_CONF",
                    root.join("sccache.toml").display().to_string(),
                ),
            ],
        };
        assert!(sccache.run("--start-server").unwrap().success());
        sccache
    }

    pub fn wrap(&self, execs: &mut Execs) {
        for (name, value) in &self.variables {
            execs.env(name, value);
        }
        execs.env("RUSTC_WRAPPER", "sccache");
    }

    fn run(&self, option: &str) -> std::io::Result<std::process::ExitStatus> {
        let quiet = std::process::Stdio::null;
        let mut sccache = Command::new("sccache");
        // The user's own settings may name a cache elsewhere.
        let inherited =
            std::env::vars_os().filter(|(name, _)| !name.to_string_lossy().starts_with("SCCACHE_"));
        sccache
            .env_clear()
            .envs(inherited)
            .envs(self.variables.clone());
        sccache.arg(option).stdout(quiet()).stderr(quiet()).status()
    }
}

impl Drop for Sccache {
    fn drop(&mut self) {
        drop(self.run("--stop-server"));
    }
}
