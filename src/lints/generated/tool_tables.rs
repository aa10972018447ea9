//! Checks that the tables that third-party tools read in `package.metadata` match their sources.

use anyhow::bail;
use cargo_lint_table::checks::Stale;
use cargo_lint_table::edit::Editor;
use cargo_lint_table::layer::Root;
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::Tool;
use cargo_lint_table::plain::Mismatch;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::{Located, Place, SourceText};
use cargo_lint_table::tool_table::{self, Entries, Existing, ToolTable};
use itertools::Itertools as _;

use super::comparison::{Comparison, Outdated, ToolTableUpdate, Update};
use crate::CargoResult;
use crate::core::Package;
use crate::lints::edit::draft::{Draft, PackageTables, Tables};
use crate::lints::tools::Toolbox;

/// One member's manifest, as the draft has it.
struct Manifest<'a> {
    member: &'a Package,
    stack: &'a Stack,
    editor: Editor,
    /// The table that the comment points to.
    source: Root,
    toolbox: &'a Toolbox<'a>,
}

pub(super) fn compare(
    comparison: &mut Comparison,
    draft: &Draft<'_>,
    members: &[&Package],
    tables: &Tables,
    toolbox: &Toolbox<'_>,
) -> CargoResult<()> {
    for (member, own) in members.iter().zip(&tables.packages) {
        let deliveries = own.stack.deliveries().into_iter();
        let wanted = deliveries
            .filter_map(|(tool, it)| Some((tool, it.metadata?)))
            .collect_vec();
        let text = draft.text(member.manifest_path())?.unwrap_or_default();
        if wanted.is_empty() && !text.contains("metadata") {
            continue;
        }
        for [(tool, keys), (other, other_keys)] in wanted.iter().array_combinations() {
            if keys
                .value
                .iter()
                .zip(&other_keys.value)
                .all(|(a, b)| a == b)
            {
                bail!(
                    "`{tool}` and `{other}` have the same `metadata` table\nhelp: give each its own in `tools`"
                );
            }
        }
        let manifest = Manifest {
            member,
            stack: &own.stack,
            editor: Editor::parse(&text)?,
            source: source_of(own),
            toolbox,
        };
        for (tool, keys) in &wanted {
            manifest.compare(comparison, tool, keys)?;
            let shared = draft
                .ws
                .custom_metadata()
                .and_then(|all| keys.value.iter().try_fold(all, |it, key| it.get(key)));
            comparison.warnings.extend(shared.map(|_| {
                let table = keys.value.join(".");
                format!("`{tool}` may also read `[workspace.metadata.{table}]`; move its entries to the source table")
            }));
        }
        for keys in tool_table::generated(&manifest.editor) {
            if wanted.iter().all(|(_, wanted)| wanted.value != keys) {
                let at = text
                    .find(&format!("metadata.{}", keys.join(".")))
                    .unwrap_or(0);
                let place = SourceText::file(member.manifest_path(), &*text).place(at..at);
                manifest.report(
                    comparison,
                    &place,
                    Vec::new(),
                    manifest.update(&keys, Entries::new(), String::new()),
                );
            }
        }
    }
    Ok(())
}

fn source_of(own: &PackageTables) -> Root {
    match own.inherits() && !own.has_own_lints() {
        true => Root::WorkspaceSource,
        false => Root::Source,
    }
}

/// Vouches for a table whose groups are expanded, where the driver is not at hand to do that again.
fn expansion_remark(source: &Entries, expanded: &Entries) -> String {
    let text = serde_json::to_string(&(source, expanded)).expect("every key is a string");
    format!(
        " Groups are expanded ({:.8}).",
        blake3::hash(text.as_bytes()).to_hex()
    )
}

impl Manifest<'_> {
    fn compare(
        &self,
        comparison: &mut Comparison,
        tool: &Tool,
        keys: &Located<Vec<String>>,
    ) -> CargoResult<()> {
        let (table, existing) = (
            ToolTable::new(self.stack, tool),
            Existing::read(&self.editor, &keys.value),
        );
        let name = format!("[package.metadata.{}]", keys.value.join("."));
        let weakened = table.weakened.iter().map(|lint| {
            format!("`{lint}` is weaker in `{name}`, which has no scopes and no `forbid`")
        });
        comparison.notes.extend(weakened);

        let (mut entries, mut remark) = (table.entries(), String::new());
        let catalog = self.toolbox.all_tools(&[])?;
        if catalog.tools().contains(tool) {
            if let Some(expanded) = table.expanded(&catalog) {
                (remark, entries) = (expansion_remark(&entries, &expanded), expanded);
            }
        } else if existing.as_ref().is_some_and(|it| {
            it.heading
                .contains(&expansion_remark(&entries, &it.entries))
        }) {
            return Ok(());
        } else if let Some((group, lint)) = table.likely_conflict() {
            comparison.warnings.insert(format!(
                "`{name}` has no order, so `{group}` may override `{lint}` there\n\
                 help: list the group's lints instead, or sync with the driver as `RUSTC_WORKSPACE_WRAPPER`"
            ));
        }

        let old = existing
            .as_ref()
            .map(|it| it.entries.clone())
            .unwrap_or_default();
        // As text, since `nan` does not equal itself.
        let text = |entry: Option<&toml::Value>| entry.map(toml::Value::to_string);
        let mut names = old.keys().chain(entries.keys());
        if names.all(|name| {
            old.get(name) == entries.get(name) || text(old.get(name)) == text(entries.get(name))
        }) && existing
            .as_ref()
            .is_none_or(|it| it.heading.contains(&remark))
        {
            return Ok(());
        }
        let differs = |(name, entry): &(&String, &toml::Value)| entries.get(*name) != Some(entry);
        let overwritten = old
            .iter()
            .filter(differs)
            .map(|(name, _)| name.clone())
            .collect_vec();
        let mut update = self.update(&keys.value, entries, remark);
        update.is_hand_written = existing
            .is_some_and(|it| !it.is_generated() && (it.has_comments || !overwritten.is_empty()));
        self.report(comparison, &keys.place, overwritten, update);
        Ok(())
    }

    fn update(&self, keys: &[String], entries: Entries, remark: String) -> ToolTableUpdate {
        ToolTableUpdate {
            keys: keys.to_vec(),
            entries,
            remark,
            is_hand_written: false,
        }
    }

    fn report(
        &self,
        comparison: &mut Comparison,
        place: &Place,
        overwritten: Vec<String>,
        update: ToolTableUpdate,
    ) {
        let (table, member) = (update.keys.join("."), self.member.name());
        let title = format!("`[package.metadata.{table}]` of `{member}` is out of date");
        let help = format!(
            "run `cargo lints sync`; to keep an edit, make it in `[{}]` first",
            self.source.dotted()
        );
        comparison.outdated.push(Outdated {
            stale: Stale {
                place: place.clone(),
                root: self.source,
                mismatch: match overwritten.is_empty() {
                    true => Mismatch::Missing,
                    false => Mismatch::Options(overwritten),
                },
            },
            problem: Some(Problem::new(place, title, help)),
            stack: self.stack.clone(),
            compiler: self.toolbox.compiler(self.member),
            file: self.member.manifest_path().to_owned(),
            update: Update::ToolTable(update),
        });
    }
}
