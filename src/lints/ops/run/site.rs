//! Decides where a diagnostic is reported.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use cargo_lint_baseline::{OUT_DIR, text};
use cargo_lint_table::name::{LintId, Tool};
use cargo_util::paths::normalize_path;
use itertools::Itertools as _;

use super::diagnostic::{Diagnostic, Span};
use super::unit::CheckedUnit;
use crate::core::{Package, Workspace};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    /// A build script's output is under [`OUT_DIR`] in the package root.
    pub file: PathBuf,
    pub start: Position,
    pub end: Position,
    /// With its comments.
    pub text: String,
}

/// One-based. A column counts characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Site {
    pub fn is_generated(&self) -> bool {
        self.file.iter().any(|part| part == OUT_DIR)
    }

    pub fn whole(file: &Path, text: String) -> Site {
        let start = Position { line: 1, column: 1 };
        Site {
            file: file.to_owned(),
            start,
            end: start,
            text,
        }
    }
}

/// `path` relative to `base`, with `/` on every platform.
pub fn relative_path(path: &Path, base: &Path) -> String {
    let relative = pathdiff::diff_paths(path, base).unwrap_or(path.to_owned());
    relative.iter().map(|part| part.to_string_lossy()).join("/")
}

/// A site, with the span and the real path that it came from, if it has them.
pub struct Located<'d> {
    pub site: Site,
    pub source: Option<(&'d Span, Rc<SpanFile>)>,
}

/// The file that a span names.
pub struct SpanFile {
    pub path: PathBuf,
    /// As in a [`Site`].
    shown: PathBuf,
    /// Whether it is in the unit's package, and not in one below or around it.
    is_own: bool,
}

/// Locates the diagnostics of one unit.
pub struct Locator<'a> {
    unit: &'a CheckedUnit,
    ws: &'a Workspace<'a>,
    build_dir: PathBuf,
    files: HashMap<String, Rc<SpanFile>>,
}

impl<'a> Locator<'a> {
    pub fn new(unit: &'a CheckedUnit, ws: &'a Workspace<'a>) -> Locator<'a> {
        Locator {
            unit,
            ws,
            build_dir: normalize_path(ws.build_dir().as_path_unlocked()),
            files: HashMap::new(),
        }
    }

    /// One for each primary span, and never none.
    pub fn locate<'d>(&mut self, diagnostic: &'d Diagnostic) -> Vec<Located<'d>> {
        let spans = diagnostic.spans.iter();
        let spans = spans.filter(|span| span.is_primary && !span.is_dummy());
        let located = spans.filter_map(|span| {
            // A finding in another package's macro is reported at the call site.
            let own = span.macro_backtrace().find(|span| self.file(span).is_own);
            let span = own.or_else(|| span.macro_backtrace().last())?;
            let file = self.file(span);
            let text = diagnostic
                .fixed_text(span)
                .unwrap_or_else(|| span.flagged());
            let text = Some(text::excerpt(&text)).filter(|text| !text.is_empty());
            let site = Site {
                file: file.shown.clone(),
                start: span.start(),
                end: span.end(),
                text: text.unwrap_or_else(|| text::quoted_in(&diagnostic.message)),
            };
            let source = Some((span, file));
            Some(Located { site, source })
        });
        let located = located.collect_vec();
        if !located.is_empty() {
            return located;
        }
        let whole = |manifest| Located {
            site: Site::whole(manifest, text::quoted_in(&diagnostic.message)),
            source: None,
        };
        self.manifests(diagnostic).into_iter().map(whole).collect()
    }

    /// The manifests that a diagnostic with no span is about.
    ///
    /// Clippy's `cargo` lints look at the whole workspace from each of its crates.
    fn manifests(&self, diagnostic: &Diagnostic) -> Vec<&'a Path> {
        let lint = diagnostic.code().and_then(|code| code.parse().ok());
        let group = LintId::new(Tool::Clippy, "cargo");
        let Some(lint) = lint.filter(|lint| self.unit.catalog.covers(&group, lint)) else {
            return vec![&self.unit.manifest];
        };
        let name = diagnostic.message.split(['`', '"']).nth(1).unwrap_or("");
        let is_subject = |member: &&Package| match &*lint.name {
            "cargo_common_metadata" => member.name() == name,
            "negative_feature_names" | "redundant_feature_names" => {
                let mut quoted = diagnostic.message.split('"').skip(1).step_by(2);
                quoted.any(|name| member.summary().features().contains_key(name))
            }
            "wildcard_dependencies" => member.dependencies().iter().any(|dependency| {
                dependency.package_name() == name && dependency.version_req().to_string() == "*"
            }),
            _ => false,
        };
        let subjects = self.ws.members().filter(is_subject);
        let manifests = subjects.map(Package::manifest_path).collect_vec();
        match manifests.is_empty() {
            true => vec![self.ws.root_manifest()],
            false => manifests,
        }
    }

    pub fn file(&mut self, span: &Span) -> Rc<SpanFile> {
        if let Some(known) = self.files.get(&span.file_name) {
            return Rc::clone(known);
        }
        let path = self.unit.path_of(&span.file_name);
        let root = self.unit.manifest.parent().expect("a manifest is a file");
        let (shown, is_own) = match self.below_out_dir(&path) {
            Some(rest) => (root.join(OUT_DIR).join(rest), true),
            None => {
                let mut dirs = path.ancestors();
                let nearest = dirs.find(|dir| *dir == root || dir.join("Cargo.toml").exists());
                let is_output =
                    path.starts_with(&self.build_dir) && !root.starts_with(&self.build_dir);
                (path.clone(), nearest == Some(root) && !is_output)
            }
        };
        let file = Rc::new(SpanFile {
            path,
            shown,
            is_own,
        });
        self.files.insert(span.file_name.clone(), Rc::clone(&file));
        file
    }

    /// The rest of `path`, if it is in the output of the package's own build script.
    fn below_out_dir(&self, path: &Path) -> Option<PathBuf> {
        let is = |part: &Component<'_>, name: &str| part.as_os_str() == name;
        let below = path.strip_prefix(&self.build_dir).ok()?.components();
        let mut below = below.skip_while(|part| !is(part, "build")).skip(1);
        // `NAME-HASH`, or `NAME/HASH` in the new layout.
        let (dir, name) = (
            below.next()?.as_os_str().to_str()?,
            self.unit.package.name(),
        );
        let is_own = name == dir || dir.rsplit_once('-').is_some_and(|(dir, _)| name == dir);
        let mut rest = below.skip_while(|part| !is(part, "out"));
        rest.next().filter(|_| is_own).map(|_| rest.collect())
    }
}
