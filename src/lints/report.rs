//! Shows the engine's problems in the style of rustc's diagnostics.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use cargo_lint_table::problem::Problem;
use cargo_lint_table::source::{Origin, Place, printable};
use cargo_util_terminal::report::{Annotation, AnnotationKind, Group, Level, Patch, Snippet};

use itertools::Itertools as _;

use super::paths::{as_reached_from, identity};
use crate::core::Workspace;
use crate::{AlreadyPrintedError, CargoResult, GlobalContext};

/// Further errors from one file probably have the same cause.
const MAX_ERRORS_SHOWN: usize = 10;

/// Prints `problems` as errors, and fails if there are any.
pub fn fail_on(problems: Vec<Problem>, gctx: &GlobalContext) -> CargoResult<()> {
    if problems.is_empty() {
        Ok(())
    } else {
        Err(failure(problems, gctx))
    }
}

/// Prints `problems` as errors, and returns an error that prints nothing more.
pub fn failure(mut problems: Vec<Problem>, gctx: &GlobalContext) -> anyhow::Error {
    problems.sort_by(|a, b| a.place.sort_key().cmp(&b.place.sort_key()));
    problems.dedup_by(|a, b| a.place == b.place);
    problems.truncate(MAX_ERRORS_SHOWN);
    if let Err(error) = problems
        .iter()
        .try_for_each(|problem| print(problem, Level::ERROR, gctx))
    {
        return error;
    }
    let summary = |problem: &Problem| {
        format!(
            "{}: {}",
            location(&problem.place, gctx.cwd()),
            problem.title
        )
    };
    AlreadyPrintedError::new(anyhow!(problems.iter().map(summary).join("\n"))).into()
}

pub fn print(problem: &Problem, level: Level<'_>, gctx: &GlobalContext) -> CargoResult<()> {
    gctx.shell()
        .print_report(&groups(problem, level, gctx.cwd()), true)
}

pub(crate) fn groups<'a>(problem: &'a Problem, level: Level<'a>, base: &Path) -> Vec<Group<'a>> {
    let mut snippets = vec![(
        &problem.place,
        vec![AnnotationKind::Primary.span(problem.place.span.clone())],
    )];
    for related in &problem.related {
        let annotation = AnnotationKind::Context
            .span(related.place.span.clone())
            .label(&related.value);
        let origin = &related.place.source.origin;
        match snippets
            .iter_mut()
            .find(|(place, _)| place.source.origin == *origin)
        {
            Some((_, annotations)) => annotations.push(annotation),
            None => snippets.push((&related.place, vec![annotation])),
        }
    }
    let snippets = snippets.into_iter().map(|(place, annotations)| {
        snippet::<Annotation<'_>>(place, base).annotations(annotations)
    });
    let main = Group::with_title(level.primary_title(&problem.title))
        .elements(snippets)
        .elements(
            problem
                .notes
                .iter()
                .map(|note| Level::NOTE.message(printable(note))),
        );

    let help = printable(&problem.help);
    match &problem.replacement {
        Some(new) if new.place.source.path().is_some() => {
            let patch = Patch::new(new.place.span.clone(), &new.value);
            let edit = snippet(&new.place, base).patch(patch);
            vec![main, Level::HELP.secondary_title(help).element(edit)]
        }
        _ => vec![main.element(Level::HELP.message(help))],
    }
}

/// `Cargo.toml:12`, with the path relative to `base`, or the name of a source that is no file.
pub fn location(place: &Place, base: &Path) -> String {
    let name = source_name(place, base);
    match place.source.origin {
        Origin::File(_) => format!("{name}:{}", place.line()),
        Origin::Variable(_) | Origin::Argument(_) => name,
    }
}

/// The [`location`] with its preposition.
pub fn whereabouts(place: &Place, base: &Path) -> String {
    let preposition = if place.source.path().is_some() {
        "at"
    } else {
        "in"
    };
    format!("{preposition} {}", location(place, base))
}

/// The [`whereabouts`] of an entry, with its profile.
pub fn provenance(entry: &cargo_lint_table::layer::Entry, base: &Path) -> String {
    let profile = entry
        .address
        .root
        .profile()
        .map(|name| format!(", in lint profile `{name}`"));
    whereabouts(entry.place(), base) + &profile.unwrap_or_default()
}

pub fn source_name(place: &Place, base: &Path) -> String {
    match &place.source.origin {
        Origin::File(path) => relative(path, base),
        Origin::Variable(name) => format!("${}", printable(name)),
        Origin::Argument(_) => "--config".to_owned(),
    }
}

pub fn relative(path: &Path, base: &Path) -> String {
    let path = as_reached_from(path, base);
    // From a directory that is reached through a link, `..` leads elsewhere.
    let leads_there = |relative: &PathBuf| {
        !relative.starts_with("..") || identity(&base.join(relative)) == identity(&path)
    };
    let relative = pathdiff::diff_paths(&path, base).filter(leads_there);
    printable(&relative.unwrap_or(path).to_string_lossy())
}

/// Names a file in or near `ws`, from the working directory.
pub(crate) fn file_name(path: &Path, ws: &Workspace<'_>) -> String {
    relative(&as_reached_from(path, ws.root()), ws.gctx().cwd())
}

fn snippet<'a, T: Clone>(place: &'a Place, base: &Path) -> Snippet<'a, T> {
    Snippet::source(&place.source.text).path(source_name(place, base))
}
