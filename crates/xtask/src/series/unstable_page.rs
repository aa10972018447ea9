//! Our docs, as a section of upstream's `unstable.md` and as a manual page.

use anyhow::{Context as _, Result};
use cargo_zlints_vendor::{Tree, man};

use super::release::Release;
use crate::repository::read;

const PAGE: &str = "src/doc/src/reference/unstable.md";
const NEXT_SECTION: &str = "\n## `[lints.cargo]`\n";
const NEXT_IN_CONTENTS: &str = "    * [`[lints.cargo]`]";
const STABILIZED: &str = "(enabled via `-Zlints`) has been stabilized in the 1.74 release.";

/// How the fork speaks of Cargo, and how Cargo's book would.
const TERMS: [(&str, &str); 4] = [
    ("Stock", "Stable"),
    ("stock", "stable"),
    ("this Cargo", "a nightly Cargo"),
    ("upstream's", "Cargo's"),
];

/// The book's lists of commands, each with the indent of an entry and the way to the pages.
const COMMAND_LISTS: [(&str, &str, &str); 2] = [
    ("src/doc/src/SUMMARY.md", "        ", "commands/"),
    ("src/doc/src/commands/manifest-commands.md", "", ""),
];

/// Adds `docs`, each a page or `page#heading` for one of its sections.
pub fn add(tree: &mut Tree, docs: &[String], release: &Release) -> Result<()> {
    let mut section = String::from(
        "\n## lints\n\n* RFC: [#3389](https://rust-lang.github.io/rfcs/3389-manifest-lint.html)\n\n`-Zlints` enables the rest of the RFC for the `[lints]` table.\n",
    );
    let mut manual = String::new();
    for part in docs {
        let (name, heading) = part
            .split_once('#')
            .map_or((part.as_str(), None), |(name, heading)| {
                (name, Some(heading))
            });
        let page = read(format!("docs/{name}"))?;
        let text = match heading {
            Some("") => page.split("\n## ").next().unwrap_or(&page).to_owned(),
            Some(heading) => {
                let (_, rest) = page
                    .split_once(&format!("\n## {heading}\n"))
                    .with_context(|| format!("there is no `{part}`"))?;
                let body = rest.split("\n## ").next().unwrap_or(rest);
                format!("# {heading}\n{}", body.replace("\n### ", "\n## "))
            }
            None => page,
        };
        let text = TERMS
            .iter()
            .fold(text, |text, (ours, theirs)| text.replace(ours, theirs));
        match man::SOURCE.ends_with(name) {
            true if manual.is_empty() => manual = text,
            true => manual += &format!("\n#{text}"),
            false => {
                section += &format!(
                    "\n{}\n",
                    without_local_links(as_subsection(&text).trim_end())
                );
            }
        }
    }
    if !manual.is_empty() {
        for (path, page) in man::lints_pages(&manual) {
            tree.insert(&release.path(&path), page);
        }
        for (list, indent, dir) in COMMAND_LISTS {
            let next = format!("{indent}* [cargo locate-project]");
            let entry = format!("{indent}* [cargo lints]({dir}cargo-lints.md)\n");
            tree.replace(&release.path(list), &next, &format!("{entry}{next}"))?;
        }
    }
    let page = &release.path(PAGE);
    tree.replace(page, NEXT_SECTION, &format!("{section}{NEXT_SECTION}"))?;
    let reused = format!("{STABILIZED}\nThe flag now enables [the rest of its RFC](#lints).");
    tree.replace(page, STABILIZED, &reused)?;
    let entry = "    * [lints](#lints) --- The rest of RFC 3389, the `[lints]` table.";
    tree.replace(
        page,
        NEXT_IN_CONTENTS,
        &format!("{entry}\n{NEXT_IN_CONTENTS}"),
    )
}

/// Our other pages are not in upstream's book.
fn without_local_links(text: &str) -> String {
    let mut pieces = text.split("](");
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece
            .split_once(')')
            .filter(|_| !piece.starts_with("http"))
            .zip(result.rfind('['))
        {
            Some(((_, rest), open)) => {
                result.remove(open);
                result += rest;
            }
            None => result += &format!("]({piece}"),
        }
    }
    result
}

fn as_subsection(text: &str) -> String {
    let mut in_code = false;
    let lines = text
        .lines()
        .filter(|line| !line.starts_with("<!--"))
        .map(|line| {
            in_code ^= line.starts_with("```");
            let deeper = if line.starts_with('#') && !in_code {
                "##"
            } else {
                ""
            };
            format!("{deeper}{line}\n")
        });
    lines.collect::<String>().replace("\n\n\n", "\n\n")
}
