//! A source file as it is before later commits have added to it.
//!
//! Our files are formatted, so indentation tells where an item or a statement ends.

use anyhow::{Result, bail};

/// Removes the item, statement, field or arm that has `start` in its first line.
pub fn without(text: &str, start: &str) -> Result<String> {
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let mut found =
        (0..lines.len()).filter(|at| lines[*at].contains(start) && !is_preamble(lines[*at]));
    let (Some(first), None) = (found.next(), found.next()) else {
        bail!("`{start}` is not in exactly one line");
    };
    let indent = |line: &str| line.len() - line.trim_start().len();
    let continues = |line: &&&str| {
        let closes = line.trim_start().starts_with(['}', ')', ']', '{'])
            && indent(line) == indent(lines[first]);
        line.trim().is_empty() || indent(line) > indent(lines[first]) || closes
    };
    let mut end = first + 1 + lines[first + 1..].iter().take_while(continues).count();
    while lines[end - 1].trim().is_empty() {
        end -= 1;
    }
    let preamble = lines[..first].iter().rev();
    let preamble = preamble.take_while(|line| is_preamble(line)).count();
    Ok(lines[..first - preamble].concat() + &lines[end..].concat())
}

fn is_preamble(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with("//") && !line.starts_with("//!")) || line.starts_with("#[")
}

/// Removes what declares, imports or registers a module that `is_absent`, given its Rust path.
pub fn without_modules(text: &str, is_absent: impl Fn(&str) -> bool) -> String {
    let mut statements: Vec<String> = Vec::new();
    for line in text.split_inclusive('\n') {
        match statements.last_mut() {
            Some(open) if keyword(open, "use ").is_some() && !open.ends_with(";\n") => {
                open.push_str(line);
            }
            _ => statements.push(line.to_owned()),
        }
    }
    let prune = |statement: &String| {
        let declared = keyword(statement, "mod ").and_then(|rest| rest.strip_suffix(";\n"));
        let imported = keyword(statement, "use ").and_then(|rest| rest.strip_suffix(";\n"));
        if let Some((prefix, group)) = imported.and_then(|path| path.split_once("::{")) {
            let names = group.trim_end_matches('}').split(',').map(str::trim);
            let (gone, kept): (Vec<_>, Vec<_>) = names
                .filter(|name| !name.is_empty())
                .partition(|name| is_absent(&format!("{prefix}::{name}")));
            return match (gone.is_empty(), kept.is_empty()) {
                (true, _) => statement.clone(),
                (false, true) => String::new(),
                (false, false) => statement.replace(group, &format!("{}}}", kept.join(", "))),
            };
        }
        match declared.or(imported).or_else(|| registered(statement)) {
            Some(path) if is_absent(path) => String::new(),
            _ => statement.clone(),
        }
    };
    statements.iter().map(prune).collect()
}

/// What follows `keyword` in an item at the top level.
fn keyword<'a>(statement: &'a str, keyword: &str) -> Option<&'a str> {
    let mut visibilities = ["", "pub ", "pub(crate) ", "pub(super) "].iter();
    visibilities.find_map(|visibility| statement.strip_prefix(visibility)?.strip_prefix(keyword))
}

/// The constant in a line of a registry, such as `&masked_lints::CHECK,`.
fn registered(line: &str) -> Option<&str> {
    let path = line.trim().trim_start_matches('&').strip_suffix(',')?;
    let (_, name) = path.rsplit_once("::")?;
    name.chars().all(|c| c.is_ascii_uppercase()).then_some(path)
}

/// What is left of a `mod.rs` or `lib.rs` while only some of its modules are there.
pub fn stub(text: &str) -> String {
    let lines = || text.split_inclusive('\n');
    let summary: String = lines()
        .take_while(|line| line.starts_with("//! "))
        .collect();
    let modules = lines().filter(|line| keyword(line, "mod ").is_some());
    format!("{summary}\n{}", modules.collect::<String>())
}

/// For the root of a tree of modules that later commits add to.
pub fn allowing_unused(text: &str) -> String {
    let allow = "#![allow(unused, reason = \"later commits use these\")]";
    text.replacen("\n\n", &format!("\n\n{allow}\n\n"), 1)
}

#[test]
fn a_statement_goes_with_its_comment_and_body() {
    let text =
        "fn f() {\n    a();\n    // Why.\n    if b() {\n        c();\n    }\n\n    d();\n}\n";
    let expected = "fn f() {\n    a();\n\n    d();\n}\n";
    assert_eq!(without(text, "if b").unwrap(), expected);
    assert!(without(text, "();").is_err());
    assert!(without(text, "Why").is_err());
}

#[test]
fn only_references_to_absent_modules_go() {
    for (text, expected) in [
        ("pub(crate) mod later;\nmod now;\n", "mod now;\n"),
        ("pub use self::later::A;\nuse now::B;\n", "use now::B;\n"),
        ("use super::{later, now};\n", "use super::{now};\n"),
        ("use later::{\n    A, B,\n};\nfn f() {}\n", "fn f() {}\n"),
        (
            "    &later::CHECK,\n    &now::CHECK,\n",
            "    &now::CHECK,\n",
        ),
        ("    later::call(),\n", "    later::call(),\n"),
    ] {
        let is_absent = |path: &str| path.split("::").any(|name| name == "later");
        assert_eq!(without_modules(text, is_absent), expected);
    }
}
