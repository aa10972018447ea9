//! Registers a tool's attribute namespace with the compiler, for `attributes = true`.
//!
//! That needs `#![feature(register_tool)]`, which rustc rejects if repeated, and which must not
//! trigger `unstable_features` for the user. Where the source has such attributes under a `cfg`
//! predicate, ours get the negated one, so that only rustc evaluates it.

use cargo_lint_table::flags::Flag;
use cargo_lint_table::name::{Level, LintId, Tool};
use itertools::Itertools as _;
use syn::punctuated::Punctuated;
use syn::{Meta, Token};

use crate::attributes::{inner_attributes, split_cfg_attr};

/// One name in the user's `#![feature(..)]` or `#![register_tool(..)]`.
struct Declaration {
    is_feature: bool,
    name: String,
    /// A `cfg` predicate.
    condition: String,
}

/// Adds the flags that register `tools` to `arguments`, for the crate root `source`.
///
/// Lints that only those flags would trigger are added to `muted`.
pub fn register(
    tools: &[Tool],
    source: &str,
    user_arguments: &[&str],
    arguments: &mut Vec<String>,
    muted: &mut Vec<LintId>,
) {
    let mut own = declarations(source);
    for argument in user_arguments {
        if let Some(attribute) = argument
            .trim_start_matches("-Z")
            .strip_prefix("crate-attr=")
        {
            own.extend(declarations(&format!("#![{attribute}]")));
        }
    }
    let any = |is_wanted: &dyn Fn(&Declaration) -> bool| {
        let wanted = own.iter().filter(|own| is_wanted(own));
        format!("any({})", wanted.map(|own| &own.condition).format(","))
    };
    let unless = |condition: String, attribute: &str| match condition.as_str() {
        "any()" => format!("-Zcrate-attr={attribute}"),
        _ => format!("-Zcrate-attr=cfg_attr(not({condition}),{attribute})"),
    };

    let is_enabled = any(&|own| own.is_feature && own.name == "register_tool");
    arguments.push(unless(is_enabled, "feature(register_tool)"));
    for tool in tools {
        let is_registered = any(&|own| !own.is_feature && own.name == tool.as_str());
        arguments.push(unless(is_registered, &format!("register_tool({tool})")));
    }

    let lint = LintId::new(Tool::Rust, "unstable_features");
    if !own.iter().any(|own| own.is_feature) {
        return muted.push(lint);
    }
    // The lint keeps its level wherever the source enables a feature of its own.
    let has_features = any(&|own| own.is_feature);
    let flag = |level| {
        Flag {
            level,
            id: lint.clone(),
        }
        .to_string()
    };
    if let Some(forbid) = arguments
        .iter_mut()
        .find(|argument| **argument == flag(Level::Forbid))
    {
        *forbid = flag(Level::Deny);
        arguments.push(format!(
            "-Zcrate-attr=cfg_attr({has_features},forbid({lint}))"
        ));
    }
    arguments.push(unless(
        has_features,
        &format!("allow({lint},reason=\"Cargo's\")"),
    ));
}

/// Empty if `source` does not parse, which rustc will report.
fn declarations(source: &str) -> Vec<Declaration> {
    let mut found = Vec::new();
    for attribute in inner_attributes(source).unwrap_or_default() {
        collect(&attribute.meta, &[], source, &mut found);
    }
    found
}

fn collect(meta: &Meta, conditions: &[String], source: &str, found: &mut Vec<Declaration>) {
    let Meta::List(list) = meta else { return };
    let is_feature = list.path.is_ident("feature");
    if let Some((predicate, attributes)) = split_cfg_attr(list, source) {
        // An argument file has one argument per line.
        let tokens = predicate.parse::<proc_macro2::TokenStream>();
        let conditions = [conditions, &[tokens.unwrap_or_default().to_string()]].concat();
        for attribute in &attributes {
            collect(attribute, &conditions, source, found);
        }
    } else if is_feature || list.path.is_ident("register_tool") {
        let names = list.parse_args_with(Punctuated::<syn::Ident, Token![,]>::parse_terminated);
        found.extend(names.into_iter().flatten().map(|name| Declaration {
            is_feature,
            name: name.to_string(),
            condition: format!("all({})", conditions.join(",")),
        }));
    }
}
