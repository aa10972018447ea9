//! A source file as it is before the later commits have added to it.
//!
//! Our files are formatted, so indentation tells where an item or a statement ends.

use std::collections::HashMap;
use std::io::Write as _;
use std::process::{Command, Stdio};

use anyhow::{Context as _, Result, bail, ensure};
use syn::spanned::Spanned as _;
use syn::{Attribute, Item, Visibility};

use super::plan::Addition;

pub fn without(text: &str, addition: &Addition) -> Result<String> {
    let (start, before) = match addition {
        Addition::New(start) => (start, String::new()),
        Addition::Changed(start, before) => (start, format!("{before}\n")),
    };
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let mut found =
        (0..lines.len()).filter(|at| lines[*at].contains(start) && !is_preamble(lines[*at]));
    let (Some(first), None) = (found.next(), found.next()) else {
        bail!("`{start}` is not in exactly one line");
    };
    let indent = |line: &str| line.len() - line.trim_start().len();
    let continues = |line: &&&str| {
        let goes_on = line.trim_start().starts_with(['}', ')', ']', '{'])
            && indent(line) == indent(lines[first]);
        line.trim().is_empty() || indent(line) > indent(lines[first]) || goes_on
    };
    // A string in a test may hold any line, so a function at the top ends only at its own brace.
    let is_function = lines[first].starts_with("fn ");
    let body = match is_function {
        true => end_of_function(&lines[first..]),
        false => lines[first + 1..].iter().take_while(continues).count(),
    };
    let mut end = first + 1 + body;
    while lines[end - 1].trim().is_empty() {
        end -= 1;
    }
    let preamble = lines[..first]
        .iter()
        .rev()
        .take_while(|line| is_preamble(line) && before.is_empty())
        .count();
    Ok([
        lines[..first - preamble].concat(),
        before,
        lines[end..].concat(),
    ]
    .concat())
}

/// The position of the brace that ends the function at the top of `lines`.
fn end_of_function(lines: &[&str]) -> usize {
    let mut is_in_string = false;
    let is_end = |line: &&str| {
        is_in_string = (is_in_string || line.contains("r#\"")) && !line.contains("\"#");
        !is_in_string && *line == "}\n"
    };
    lines.iter().position(is_end).unwrap_or_default()
}

fn is_preamble(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with("//") && !line.starts_with("//!")) || line.starts_with("#[")
}

/// The module that a line declares, re-exports from, or registers a constant of.
pub fn module_in(line: &str) -> Option<&str> {
    let line = line.trim().trim_start_matches("pub ");
    let declared = || line.strip_prefix("mod ")?.strip_suffix(';');
    let exported = || {
        Some(
            line.strip_prefix("use self::")?
                .strip_suffix(';')?
                .split_once("::")?
                .0,
        )
    };
    let registered = || {
        let (module, name) = line
            .trim_start_matches('&')
            .trim_start_matches("super::")
            .strip_suffix(',')?
            .split_once("::")?;
        name.chars()
            .all(|c| c.is_ascii_uppercase())
            .then_some(module)
    };
    declared().or_else(exported).or_else(registered)
}

/// What is left of a `mod.rs` while only some of its modules are there.
pub fn stub(text: &str) -> String {
    let lines = || text.split_inclusive('\n');
    let header: String = lines().take_while(|line| line.starts_with("//!")).collect();
    let modules: String = lines()
        .filter(|line| line.starts_with(['m', 'p']) && module_in(line).is_some())
        .collect();
    format!("{header}\n#![allow(dead_code, reason = \"the next commits use these\")]\n\n{modules}")
}

/// Drops the private constants and functions that only the tests of later commits use.
pub fn without_unused_helpers(text: &str) -> Result<String> {
    let is_test = |attribute: &Attribute| attribute.path().is_ident("cargo_test");
    for item in syn::parse_file(text)?.items {
        let (visibility, name) = match &item {
            Item::Const(item) => (&item.vis, &item.ident),
            Item::Fn(item) if !item.attrs.iter().any(is_test) => (&item.vis, &item.sig.ident),
            _ => continue,
        };
        let uses = text.split(|c| !is_word(c)).filter(|word| name == word);
        if matches!(visibility, Visibility::Inherited) && uses.count() == 1 {
            let range = item.span().byte_range();
            return without_unused_helpers(&[&text[..range.start], &text[range.end..]].concat());
        }
    }
    Ok(text.to_owned())
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn without_unused_imports(text: &str) -> String {
    let mut pieces: Vec<String> = Vec::new();
    for line in text.split_inclusive('\n') {
        match pieces
            .last_mut()
            .filter(|last| last.starts_with("use ") && !last.ends_with(";\n"))
        {
            Some(import) => import.push_str(line),
            None => pieces.push(line.to_owned()),
        }
    }
    let code = pieces
        .iter()
        .filter(|piece| !piece.starts_with("use ") && !piece.trim_start().starts_with("//"));
    let code = code.cloned().collect::<String>();
    let is_used = |name: &str| {
        let stands_alone = |at: usize| {
            let (before, after) = (&code[..at], &code[at + name.len()..]);
            !before.ends_with(is_word)
                && !before.ends_with("::")
                && !before.ends_with('.')
                && !after.starts_with(is_word)
        };
        match name {
            "_" | "*" => true,
            // The macro, since the type needs no import.
            "str" => code.contains("str!"),
            _ => code.match_indices(name).any(|(at, _)| stands_alone(at)),
        }
    };
    let prune = |piece: &String| {
        let Some(path) = piece
            .strip_prefix("use ")
            .and_then(|path| path.strip_suffix(";\n"))
        else {
            return piece.clone();
        };
        let (prefix, names) = path
            .rsplit_once("::{")
            .or(path.rsplit_once("::"))
            .unwrap_or(("", path));
        let names = names
            .trim_end_matches('}')
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty());
        let visible = |name: &str| {
            is_used(
                if name == "self" { prefix } else { name }
                    .rsplit([':', ' '])
                    .next()
                    .unwrap_or(name),
            )
        };
        match names.filter(|name| visible(name)).collect::<Vec<_>>()[..] {
            [] => String::new(),
            ["self"] => format!("use {prefix};\n"),
            ref names => format!("use {prefix}::{{{}}};\n", names.join(", ")),
        }
    };
    pieces.iter().map(prune).collect()
}

/// rustfmt, which is run once for each text.
#[derive(Default)]
pub struct Formatter(HashMap<String, String>);

impl Formatter {
    pub fn format(&mut self, text: String) -> Result<String> {
        if let Some(known) = self.0.get(&text) {
            return Ok(known.clone());
        }
        let mut rustfmt = Command::new("rustfmt");
        let mut child = rustfmt
            .arg("--edition=2024")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .context("failed to start rustfmt")?;
        child
            .stdin
            .take()
            .context("rustfmt has no input")?
            .write_all(text.as_bytes())?;
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "rustfmt failed");
        Ok(self
            .0
            .entry(text)
            .or_insert(String::from_utf8(output.stdout)?)
            .clone())
    }
}
