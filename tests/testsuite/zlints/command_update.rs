//! `cargo lints update`, against a real git repository.

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, git, paths, str};

use super::support::*;

struct Policy {
    project: Project,
    repository: git2::Repository,
}

impl Policy {
    fn new() -> Policy {
        let (project, repository) = git::new_repo("policy", |policy| {
            policy.no_manifest().file("strict.toml", &table("allow"))
        });
        Policy {
            project,
            repository,
        }
    }

    fn commit(&self, text: &str) -> git2::Oid {
        self.project.change_file("strict.toml", text);
        git::add(&self.repository);
        git::commit(&self.repository)
    }

    fn include(&self, fields: &str) -> String {
        format!(
            "[lints]\ninclude = [{{ path = 'lints/acme.toml', git = '{}', {fields} }}]",
            self.project.url()
        )
    }
}

fn table(level: &str) -> String {
    format!("[lints.rust]\nunsafe_code = '{level}'\n")
}

#[cargo_test]
fn follows_a_branch_a_tag_and_a_rev() {
    let policy = Policy::new();
    let first = policy.repository.head().unwrap().target().unwrap();
    let tagged = policy.commit(&table("warn"));
    git::tag(&policy.repository, "v3");
    let branched = policy.commit(&table("deny"));
    policy
        .repository
        .branch(
            "stable",
            &policy.repository.find_commit(branched).unwrap(),
            false,
        )
        .unwrap();
    let head = policy.commit(&table("forbid"));

    let p = package("", "").build();
    let short_rev = format!(", rev = '{:.10}'", first.to_string());
    let cases = [
        ("", head, "forbid"),
        (", branch = 'stable'", branched, "deny"),
        (", tag = 'v3'", tagged, "warn"),
        (&short_rev, first, "allow"),
    ];
    for (reference, commit, level) in cases {
        p.set_lints(&policy.include(&format!("file = 'strict.toml'{reference}")));
        p.gated("lints update").run();
        assert!(
            p.read_file("lints/acme.toml")
                .contains(&format!("# Commit: {commit}\n")),
            "{reference}"
        );
        assert_eq!(
            lint_flags(&mut p.gated("check -v --offline"))["foo"],
            format!("--{level}=unsafe_code")
        );
    }
}

#[cargo_test]
fn a_build_never_fetches() {
    let p = package(&Policy::new().include("file = 'strict.toml'"), "").build();
    p.gated("check")
        .with_status(101)
        .with_stderr_contains("[..]run `cargo lints update` to fetch it")
        .run();
    p.gated("lints update --offline")
        .with_status(101)
        .with_stderr_data(str![[r#"
[ERROR] can't fetch the included lint files, because --offline was specified

"#]])
        .run();
    p.gated("lints update --dry-run")
        .with_stdout_contains("+unsafe_code = 'allow'")
        .run();
    assert!(!p.root().join("lints").exists());
    p.gated("lints update")
        .with_stderr_data(str![[r#"
    Fetching `strict.toml` from [ROOTURL]/policy
       Wrote lints/acme.toml

"#]])
        .run();
}

#[cargo_test]
fn check_fails_on_a_stale_or_edited_copy() {
    let policy = Policy::new();
    let p = package(&policy.include("file = 'strict.toml'"), "").build();
    p.gated("lints update").run();
    let copy = p.read_file("lints/acme.toml");
    policy.commit(&table("allow"));
    p.gated("lints update --check").run();

    p.change_file("lints/acme.toml", &copy.replace("allow", "warn"));
    p.gated("lints update --check")
        .fails_with("is out of date")
        .run();
    p.change_file("lints/acme.toml", &copy);
    policy.commit(&table("deny"));
    p.gated("lints update --check")
        .with_status(101)
        .with_stderr_data(str![[r#"
    Fetching `strict.toml` from [ROOTURL]/policy
[WARNING] `lints/acme.toml` is out of date
[ERROR] 1 included file out of date
[HELP] run `cargo lints update`

"#]])
        .run();
    assert_eq!(p.read_file("lints/acme.toml"), copy);
}

#[cargo_test]
fn a_failure_leaves_the_old_copy() {
    let policy = Policy::new();
    let good = policy.include("file = 'strict.toml'");
    let p = package(&good, "").build();
    p.gated("lints update").run();
    let copy = p.read_file("lints/acme.toml");
    let fails = |lints: &str, cause: &str| {
        p.set_lints(lints);
        p.gated("lints update")
            .with_status(101)
            .with_stderr_contains(cause)
            .run();
        assert_eq!(p.read_file("lints/acme.toml"), copy);
    };

    fails(
        &policy.include("file = 'nope.toml'"),
        "  commit [..] has no file `nope.toml`",
    );
    fails(
        &policy.include("file = 'strict.toml', tag = 'v9'"),
        "[..]tag `v9`[..]",
    );
    fails(
        &good.replace("/policy'", "/nowhere'"),
        "  failed to fetch [ROOTURL]/nowhere",
    );
    fails(
        &good.replace("lints/acme.toml", "Cargo.toml"),
        "[ERROR] an update would overwrite this file with the fetched one",
    );
    policy.commit(&table("loud"));
    fails(&good, "[ERROR] unknown lint level `loud`");
    policy.commit("lints.include = ['absent.toml']");
    fails(&good, "[ERROR] included file `absent.toml` does not exist");
    policy.commit("lints.include = [{ path = '../../victim', git = 'file:///x', file = 'x' }]");
    fails(&good, "[ERROR] a fetched file can't have a git include");
    assert!(!paths::root().join("victim").exists());
}

#[cargo_test]
fn a_server_that_hangs_up_is_an_error() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/policy", server.local_addr().unwrap());
    std::thread::spawn(move || server.incoming().take(8).for_each(drop));
    let p = package(
        &format!("[lints]\ninclude = [{{ path = 'a.toml', git = '{url}', file = 'a.toml' }}]"),
        "",
    )
    .file("a.toml", "old")
    .build();
    p.gated("lints update")
        .env("CARGO_NET_RETRY", "0")
        .with_status(101)
        .with_stderr_contains("  failed to fetch http://[..]")
        .run();
    assert_eq!(p.read_file("a.toml"), "old");
}

#[cargo_test]
fn update_keeps_the_plain_tables_fresh() {
    let denial = "declaration of an `unsafe` function";
    let (policy, repository) = git::new_repo("policy", |p| {
        p.file("strict.toml", "[lints.rust]\nunsafe_code = 'warn'")
    });
    let table = format!(
        "[package.metadata.zlints]\ninclude = [{{ path = 'copy.toml', git = '{}', file = 'strict.toml' }}]",
        policy.url()
    );
    let p = package(&table, UNSAFE).build();
    p.gated("lints update").run();
    p.stock("check")
        .with_stderr_contains(format!("[WARNING] {denial}"))
        .run();
    policy.change_file("strict.toml", "[lints.rust]\nunsafe_code = 'deny'");
    git::add(&repository);
    git::commit(&repository);
    p.gated("lints update").run();
    p.stock("check").fails_with(denial).run();
}

#[cargo_test]
fn a_copy_keeps_its_line_ends() {
    let policy = Policy::new();
    let p = package(&policy.include("file = 'strict.toml'"), "").build();
    p.gated("lints update").run();
    let as_checked_out = p.read_file("lints/acme.toml").replace('\n', "\r\n");
    p.change_file("lints/acme.toml", &as_checked_out);
    policy.commit(&table("deny"));
    p.gated("lints update").run();
    let copy = p.read_file("lints/acme.toml");
    assert!(copy.ends_with("unsafe_code = 'deny'\r\n"), "{copy:?}");
    assert!(!copy.replace("\r\n", "").contains('\n'), "{copy:?}");
}
