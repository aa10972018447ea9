//! The `clippy.toml` files that give stock clippy the table's options.
//!
//! Clippy reads the nearest file only. So a folder gets one where what it would find from above is
//! wrong, and that file repeats the user's own options, which it hides.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use cargo_lint_table::checks::Stale;
use cargo_lint_table::generate::{MARK, is_generated};
use cargo_lint_table::layer::{Root, Section};
use cargo_lint_table::lower::tables_from;
use cargo_lint_table::merge::{Stack, Table};
use cargo_lint_table::name::Tool;
use cargo_lint_table::options::line;
use cargo_lint_table::plain::Mismatch;
use cargo_lint_table::scope::Shape;
use cargo_lint_table::source::{Place, Source, printable};
use cargo_lint_table::version::Compiler;
use itertools::Itertools as _;

use super::{Outdated, Remedy, Survey};
use crate::CargoResult;
use crate::core::{Package, Workspace};
use crate::lints::clippy::{FILE_NAMES, FOLDER_VARIABLE};
use crate::lints::ops::draft::{Draft, Tables, identity};
use crate::lints::package::oldest_supported_compiler;
use crate::lints::report;
use crate::lints::tools::{Role, Toolbox};

type Values = BTreeMap<String, toml::Value>;

/// A table whose options stock clippy should find in some folder.
#[derive(Clone, Copy)]
struct Want<'a> {
    stack: &'a Stack,
    package: &'a Package,
    root: Root,
}

#[derive(Clone)]
struct File {
    path: PathBuf,
    text: String,
}

struct Files<'a> {
    draft: &'a Draft<'a>,
    /// The user's own file in each folder that has been looked at.
    own: HashMap<PathBuf, Option<File>>,
    /// What the generated file of a folder will hold.
    planned: HashMap<PathBuf, Values>,
}

/// Where stock clippy starts to look for a package. One run's variable is no part of the workspace.
pub(super) fn start(package_root: &Path, ws: &Workspace<'_>) -> PathBuf {
    let configured = ws
        .gctx()
        .env_config()
        .ok()
        .and_then(|env| env.get(FOLDER_VARIABLE));
    configured.map_or(package_root.to_owned(), |folder| ws.root().join(folder))
}

pub(super) fn compare(
    survey: &mut Survey,
    draft: &Draft<'_>,
    members: &[&Package],
    tables: &Tables,
    toolbox: &Toolbox<'_>,
) -> CargoResult<()> {
    let ws = draft.ws;
    // Sorted, so that a folder comes before those within it.
    let mut folders: BTreeMap<PathBuf, Vec<Want<'_>>> = BTreeMap::new();
    for (&package, own) in members.iter().zip(&tables.packages) {
        let root = if own.has_own_lints() {
            Root::Source
        } else {
            Root::WorkspaceSource
        };
        let want = Want {
            stack: &own.stack,
            package,
            root,
        };
        folders
            .entry(identity(&start(package.root(), ws)))
            .or_default()
            .push(want);
    }
    if let Some(&package) = members.first() {
        let shared = Want {
            stack: &tables.inherited,
            package,
            root: Root::WorkspaceSource,
        };
        folders
            .entry(identity(&start(ws.root(), ws)))
            .or_insert(vec![shared]);
    }

    let mut files = Files {
        draft,
        own: HashMap::new(),
        planned: HashMap::new(),
    };
    for (folder, wants) in folders {
        let name = |path: &Path| report::relative(path, ws.gctx().cwd());
        let below = files.nearest_own(&folder)?;
        // Clippy fails on a file that does not parse, with the gate and without.
        let Some(base) = below.as_ref().map_or(Some(Values::new()), File::values) else {
            continue;
        };
        let mut each = Vec::new();
        for want in &wants {
            each.push(want.lay_over(&base, toolbox, survey)?);
        }
        let mut wanted = each[0].clone();
        wanted.retain(|option, value| each.iter().all(|other| other.get(option) == Some(value)));
        if !each.iter().all_equal() {
            survey.warnings.insert(format!(
                "members differ in clippy's options, and `{FOLDER_VARIABLE}` gives them one file; stock clippy gets those that they share"
            ));
        }

        let is_outside = wants
            .iter()
            .all(|want| identity(want.package.root()) != folder)
            && !folder.starts_with(identity(ws.root()));
        if let Some(own) = below.filter(|own| own.path.parent() == Some(&folder) || is_outside) {
            // A virtual root's file matters only to the members below it, which get their own.
            let is_read_here = wants
                .iter()
                .any(|want| identity(&start(want.package.root(), ws)) == folder);
            if wanted != base && is_read_here {
                survey.warnings.insert(format!(
                    "`{}` is hand-written, so stock clippy does not get `{}`\nhelp: move that file's options to the table, as `cargo lints migrate` does",
                    name(&own.path),
                    printable(&differing(&base, &wanted).join("`, `")),
                ));
            }
            continue;
        }

        let from_above = files.found_above(&folder)?;
        let path = folder.join(FILE_NAMES[1]);
        let present = draft.text(&path)?.map(|text| File {
            path: path.clone(),
            text,
        });
        let is_needed = from_above != wanted;
        let now = present.as_ref().map_or(Some(from_above), File::values);
        if is_needed {
            files.planned.insert(folder, wanted.clone());
        }
        let mismatch = match now {
            Some(now) if now == wanted && present.is_some() == is_needed => continue,
            Some(now) if now == wanted => Mismatch::Unneeded,
            now => Mismatch::Options(differing(&now.unwrap_or_default(), &wanted)),
        };
        let want = wants[0];
        let lines = wanted
            .iter()
            .map(|(option, value)| line(option, value) + "\n");
        let text = format!(
            "{MARK} edit the lints table in `Cargo.toml` instead.\n{}",
            lines.format("")
        );
        let place = present.map_or_else(
            || want.place(),
            |file| Source::file(file.path, file.text).place(0..MARK.len()),
        );
        survey.outdated.push(Outdated {
            stale: Stale {
                place,
                root: want.root,
                mismatch,
            },
            stack: want.stack.clone(),
            compiler: toolbox.compiler(want.package),
            file: path,
            remedy: Remedy::File(is_needed.then_some(text)),
        });
    }
    Ok(())
}

fn differing(a: &Values, b: &Values) -> Vec<String> {
    let names: BTreeSet<_> = a.keys().chain(b.keys()).collect();
    let names = names
        .into_iter()
        .filter(|name| a.get(*name) != b.get(*name));
    names.cloned().collect()
}

impl Want<'_> {
    /// The options that the gate gives clippy, where the user's own file holds `base`.
    fn lay_over(
        &self,
        base: &Values,
        toolbox: &Toolbox<'_>,
        survey: &mut Survey,
    ) -> CargoResult<Values> {
        let oldest = oldest_supported_compiler(self.package);
        let has_options = |section: &Section| {
            section.address.tool == Tool::Clippy && section.options(Compiler::ANY).next().is_some()
        };
        if !self.stack.sections().any(has_options) {
            return Ok(base.clone());
        }
        let values = |table: &Table| -> Values {
            let options = table.options.get(&Tool::Clippy).into_iter().flatten();
            options
                .map(|(name, option)| (name.clone(), option.value.clone()))
                .collect()
        };
        let own = values(&self.stack.resolve(Shape::default(), oldest));
        for table in tables_from(self.stack, oldest)
            .iter()
            .filter(|_| survey.wants_remarks)
        {
            survey.warnings.extend(differing(&own, &values(table)).iter().map(|name| {
                format!(
                    "stock clippy has one `{}` for all targets and compilers, so it may report what `-Zlints` does not",
                    printable(name)
                )
            }));
        }
        let all = base
            .iter()
            .chain(&own)
            .map(|(name, value)| (name.as_str(), value));
        let verdicts = toolbox.judge_options(Role::Clippy, &all.collect_vec())?;
        let mut merged = base.clone();
        for (name, value) in own
            .iter()
            .filter(|(name, value)| !verdicts.refuses(name, value))
        {
            merged.retain(|old, was| {
                verdicts.current_name(old, was) != verdicts.current_name(name, value)
            });
            merged.insert(name.clone(), value.clone());
        }
        Ok(merged)
    }

    fn place(&self) -> Place {
        let mut sections = self.stack.sections();
        let clippy = sections.find(|section| section.address.tool == Tool::Clippy);
        clippy.map_or_else(
            || {
                Source::file(
                    self.package.manifest_path(),
                    self.package.manifest().contents().unwrap_or_default(),
                )
                .place(0..0)
            },
            |section| section.place.clone(),
        )
    }
}

impl File {
    fn values(&self) -> Option<Values> {
        toml::from_str(self.text.trim_start_matches('\u{feff}')).ok()
    }
}

impl Files<'_> {
    fn own_in(&mut self, folder: &Path) -> CargoResult<Option<File>> {
        if !self.own.contains_key(folder) {
            let mut found = None;
            for path in FILE_NAMES.map(|name| folder.join(name)) {
                let text = self.draft.text(&path)?.filter(|text| !is_generated(text));
                found = found.or(text.map(|text| File { path, text }));
            }
            self.own.insert(folder.to_owned(), found);
        }
        Ok(self.own[folder].clone())
    }

    fn nearest_own(&mut self, folder: &Path) -> CargoResult<Option<File>> {
        let mut folders = folder.ancestors();
        folders
            .find_map(|folder| self.own_in(folder).transpose())
            .transpose()
    }

    /// What stock clippy will find if `folder` has no file.
    fn found_above(&mut self, folder: &Path) -> CargoResult<Values> {
        let root = identity(self.draft.ws.root());
        for above in folder.ancestors().skip(1) {
            if let Some(values) = self.planned.get(above) {
                return Ok(values.clone());
            }
            let mut file = self.own_in(above)?;
            // An outer workspace's generated file is there to stay.
            if file.is_none() && !above.starts_with(&root) {
                let path = above.join(FILE_NAMES[1]);
                file = self.draft.text(&path)?.map(|text| File { path, text });
            }
            if let Some(file) = file {
                return Ok(file.values().unwrap_or_default());
            }
        }
        Ok(Values::new())
    }
}
