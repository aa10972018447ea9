//! After any sequence of edits, a build ends as a clean build would.

use cargo_test_support::prelude::*;
use cargo_test_support::{Execs, Project};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom as _;
use rand::{RngExt as _, SeedableRng as _};

use super::rerun::{chain, set_member, set_root};
use super::support::*;

const MEMBERS: [&str; 4] = ["base", "mac", "mid", "app"];

const PROFILES: &str = "lints.profile = { ci = {}, wasm.inherits = 'ci' }";

const LINTS: [&str; 9] = [
    "rust.unused",
    "rust.dead_code",
    "rust.unused_variables",
    "rust.unsafe_code",
    "rust.unconditional_panic",
    "rust.warnings",
    "clippy.needless_return",
    "clippy.style",
    "rustdoc.broken_intra_doc_links",
];

const FILES: [&str; 5] = [
    "base/src/lib.rs",
    "mac/src/lib.rs",
    "mid/src/lib.rs",
    "mid/build.rs",
    "app/src/main.rs",
];

const SNIPPETS: [&str; 8] = [
    "",
    "#[expect(dead_code)] fn expected() {}",
    "#[cfg(foo)] const _: () = ();",
    "fn dead() {}",
    "#[allow(warnings)] fn quiet() { let x = 1; }",
    "#[allow(dead_code)] fn panics() -> u8 { [1][5] }",
    "/// [nowhere]\n#[allow(dead_code)] fn returns() -> u8 { let y = 2; return 1; }",
    "const _: () = unsafe { std::hint::assert_unchecked(true) };",
];

const FLAGS: [&str; 8] = [
    "-Dwarnings",
    "-Wwarnings",
    "",
    "",
    "-Dwarnings",
    "-A unused",
    "-Wunsafe-code",
    "-Awarnings",
];

/// What stays the same through one sequence of edits.
#[derive(Clone, Copy, Default)]
struct Setup<'a> {
    is_incremental: bool,
    wrapper: Option<Wrapper<'a>>,
}

#[derive(Clone, Copy)]
enum Wrapper<'a> {
    /// One that we know nothing of.
    #[cfg(unix)]
    Env,
    Sccache(&'a Sccache),
}

#[cargo_test]
fn building_incrementally() {
    let setup = Setup {
        is_incremental: true,
        wrapper: None,
    };
    compare_with_clean_builds(5, &["build", "build", "check"], 14, setup);
}

#[cfg(unix)]
#[cargo_test]
fn behind_an_unknown_wrapper() {
    let setup = Setup {
        is_incremental: true,
        wrapper: Some(Wrapper::Env),
    };
    compare_with_clean_builds(6, &["build", "clippy"], 12, setup);
}

#[cargo_test(requires = "sccache")]
fn behind_sccache() {
    let sccache = Sccache::start();
    let setup = Setup {
        is_incremental: true,
        wrapper: Some(Wrapper::Sccache(&sccache)),
    };
    compare_with_clean_builds(7, &["check", "check", "build --release"], 12, setup);
}

#[cargo_test]
fn building() {
    compare_with_clean_builds(
        1,
        &["build", "build", "build --release", "test --no-run"],
        20,
        Setup::default(),
    );
}

#[cargo_test]
fn checking() {
    compare_with_clean_builds(
        2,
        &["check --all-targets", "clippy", "clippy"],
        20,
        Setup::default(),
    );
}

#[cargo_test]
fn documenting() {
    compare_with_clean_builds(4, &["doc --document-private-items"], 12, Setup::default());
}

fn compare_with_clean_builds(seed: u64, commands: &[&str], steps: usize, setup: Setup<'_>) {
    // A longer search: `LINTS_SEED=7 cargo test rerun_soundness`.
    let offset = std::env::var("LINTS_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap() * 100);
    let mut rng = StdRng::seed_from_u64(seed + offset);
    let p = chain("");
    // Whatever the tables come to be, these stay defined.
    p.change_file(".cargo/config.toml", PROFILES);
    let sources = FILES.map(|file| p.read_file(format!("crates/{file}")));
    for file in 0..FILES.len() {
        edit_source(&p, file, &sources, &mut rng);
    }

    let (mut history, mut statuses, mut reruns) = (Vec::new(), Vec::new(), 0);
    let (mut tables, mut flags) = (Vec::new(), "");
    let manifests = MEMBERS.map(|member| format!("crates/{member}/Cargo.toml"));
    let manifests = [&manifests[..], &["Cargo.toml".to_owned()]].concat();
    // A sequence says little until it has passed, failed and run a unit again.
    while statuses.len() < steps
        || !statuses.contains(&Some(0))
        || !statuses.contains(&Some(101))
        // Documentation is always rebuilt.
        || (reruns == 0 && !commands[0].starts_with("doc"))
    {
        assert!(
            statuses.len() < 5 * steps,
            "this seed tests too little: {statuses:?}"
        );
        tables.push(
            manifests
                .iter()
                .map(|file| p.read_file(file))
                .collect::<Vec<_>>(),
        );
        history.push(match rng.random_range(0..15) {
            10..13 => {
                let steps_back = rng.random_range(1..=2).min(tables.len() - 1);
                for (file, text) in manifests.iter().zip(&tables[tables.len() - 1 - steps_back]) {
                    p.change_file(file, text);
                }
                format!("the tables of {steps_back} steps before")
            }
            13.. => {
                flags = FLAGS.choose(&mut rng).unwrap();
                format!("flags: {flags}")
            }
            0..2 => edit_source(&p, rng.random_range(..FILES.len()), &sources, &mut rng),
            2..6 => {
                let table = random_table(&mut rng);
                set_root(&p, &table);
                format!("workspace: {table}")
            }
            _ => {
                let member = MEMBERS.choose(&mut rng).unwrap();
                let table = if rng.random_bool(0.3) {
                    INHERIT.to_owned()
                } else {
                    format!("[lints]\n{}", random_table(&mut rng))
                };
                set_member(&p, member, &table);
                format!("{member}: {table}")
            }
        });
        let gate = if rng.random_bool(0.85) { "-Zlints" } else { "" };
        let profile = ["", "", "ci", "wasm"].choose(&mut rng).unwrap();
        let command = commands.choose(&mut rng).unwrap();
        // Without this, what gets reported beside a failure is a matter of timing.
        let keep_going = if command.starts_with("test") {
            ""
        } else {
            "--keep-going"
        };
        let line = format!("{gate} {command} {keep_going} -v --message-format json");
        history.push(format!("{line}, with profile `{profile}`"));

        let cargo = || {
            let mut cargo = p.ungated(&line);
            cargo.env("CARGO_BUILD_LINT_PROFILE", profile);
            match *command {
                "clippy" => cargo.arg("--").arg_line(flags),
                _ => cargo.env("RUSTFLAGS", flags).env("RUSTDOCFLAGS", flags),
            };
            if setup.is_incremental {
                cargo.env_remove("CARGO_INCREMENTAL");
            }
            cargo
        };
        let mut warm = cargo();
        match setup.wrapper {
            #[cfg(unix)]
            Some(Wrapper::Env) => _ = warm.env("RUSTC_WRAPPER", "env"),
            // The clean build goes without it, so that its cache can't vouch for itself.
            Some(Wrapper::Sccache(sccache)) => sccache.wrap(&mut warm),
            None => {}
        }
        let warm = Outcome::of(warm);
        p.root().join("clean").rm_rf();
        let mut clean = cargo();
        clean.env("CARGO_TARGET_DIR", "clean");
        let clean = Outcome::of(clean);
        assert_eq!(warm.status, clean.status, "{history:#?}");
        if warm.status == Some(0) || !keep_going.is_empty() {
            assert_eq!(warm.diagnostics, clean.diagnostics, "{history:#?}");
        }
        statuses.push(warm.status);
        reruns += usize::from(warm.has_rerun);
    }
}

fn edit_source(p: &Project, file: usize, sources: &[String], rng: &mut StdRng) -> String {
    let snippet = SNIPPETS.choose(rng).unwrap();
    p.change_file(
        format!("crates/{}", FILES[file]),
        &format!("{}\n{snippet}\n", sources[file]),
    );
    format!("{}: {snippet}", FILES[file])
}

fn random_table(rng: &mut StdRng) -> String {
    let names: Vec<_> = LINTS.sample(rng, 3).collect();
    let mut table = String::new();
    for name in &names {
        let level = ["allow", "allow", "warn", "warn", "warn", "deny"]
            .choose(rng)
            .unwrap();
        table += &format!(
            "{name} = {{ level = '{level}', priority = {} }}\n",
            rng.random_range(-1..=1)
        );
    }
    // Stock Cargo refuses a profile, and some steps run without `-Zlints`.
    let profiles = if rng.random_bool(0.4) { 2 } else { 0 };
    for (profile, name) in ["ci", "wasm"].into_iter().zip(LINTS.sample(rng, profiles)) {
        table += &format!(
            "profile.{profile}.{name} = '{}'\n",
            ["allow", "warn", "deny"].choose(rng).unwrap()
        );
    }
    let names_cfg = ["", "'cfg(foo)'", "'cfg(foo, bar)'", "'cfg(bar)'"]
        .choose(rng)
        .unwrap();
    table += &format!("rust.unexpected_cfgs = {{ level = 'warn', check-cfg = [{names_cfg}] }}\n");
    // Denied by default, this one would otherwise fail most builds.
    if !names.contains(&&"rust.unconditional_panic") {
        table += "rust.unconditional_panic = 'warn'\n";
    }
    table
}

struct Outcome {
    status: Option<i32>,
    diagnostics: Vec<String>,
    has_rerun: bool,
}

impl Outcome {
    fn of(mut execs: Execs) -> Outcome {
        let output = execs.build_command().output().unwrap();
        let messages = str::from_utf8(&output.stdout).unwrap().lines();
        let mut diagnostics: Vec<_> = messages
            .filter(|line| line.contains("compiler-message"))
            .map(str::to_owned)
            .collect();
        diagnostics.sort();
        let has_rerun = str::from_utf8(&output.stderr)
            .unwrap()
            .contains("the lints changed");
        Outcome {
            status: output.status.code(),
            diagnostics,
            has_rerun,
        }
    }
}
