//! An entry that is given as an environment variable.

use std::sync::Arc;

use super::entry;
use crate::layer::{Address, Entry, Layer, Root, Section};
use crate::name::{Level, LintId};
use crate::problem::Problem;
use crate::source::{Origin, Place, SourceText};

/// The start of `CARGO_LINTS_<TOOL>_<LINT>`.
pub const VARIABLE_PREFIX: &str = "CARGO_LINTS_";

/// Reads one `CARGO_LINTS_<TOOL>_<LINT>=level`.
pub fn variable(name: &str, value: &str, problems: &mut Vec<Problem>) -> Option<Layer> {
    let source = SourceText::new(Origin::Variable(name.to_owned()), format!("{name}={value}"));
    let name_place = source.place(0..name.len());
    let value_place = source.place(name.len() + 1..source.text.len());

    let suffix = name.strip_prefix(VARIABLE_PREFIX)?.to_lowercase();
    let Ok(id) = suffix.replacen('_', "::", 1).parse::<LintId>() else {
        problems.push(misnamed_variable(&name_place));
        return None;
    };
    if !suffix.contains('_') {
        problems.push(misnamed_variable(&name_place));
        return None;
    }
    let Some(level) = Level::parse(value) else {
        problems.push(entry::unknown_level(value, &value_place));
        return None;
    };

    let address = Address {
        root: Root::Lints,
        scope: None,
        tool: id.tool.clone(),
    };
    let mut entry = Entry::new(id, address.clone(), name_place.with(name.to_owned()));
    entry.level = Some(value_place.with(level));
    let mut layer = Layer::empty(name_place.clone());
    layer.sections.push(Section {
        address,
        place: name_place,
        entries: vec![Arc::new(entry)],
        metadata: None,
    });
    Some(layer)
}

fn misnamed_variable(place: &Place) -> Problem {
    Problem::new(
        place,
        "this variable does not name a tool and a lint",
        "write `CARGO_LINTS_<TOOL>_<LINT>`, as in `CARGO_LINTS_RUST_UNSAFE_CODE`",
    )
}
