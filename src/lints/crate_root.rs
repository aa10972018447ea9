//! Reads the top of a crate, where the source has its say about the whole of it.

use cargo_util::paths;
use proc_macro2::TokenStream;
use syn::Attribute;
use syn::parse::{ParseStream, Parser as _};

use crate::core::compiler::Unit;

/// Empty if there is no such file, which the compiler will report.
pub fn text(unit: &Unit) -> String {
    let path = unit.target.src_path().path();
    path.and_then(|path| paths::read(path).ok())
        .unwrap_or_default()
}

/// The `#![..]` attributes, with spans that are offsets into `text`.
pub fn inner_attributes(text: &str) -> syn::Result<Vec<Attribute>> {
    // The lexer knows neither a byte-order mark nor a shebang. Blanks keep the offsets.
    let source = text.trim_start_matches('\u{feff}');
    let has_shebang = source
        .strip_prefix("#!")
        .is_some_and(|rest| !rest.trim_start().starts_with('['));
    let source = if has_shebang {
        &source[source.find('\n').unwrap_or(source.len())..]
    } else {
        source
    };
    let source = " ".repeat(text.len() - source.len()) + source;

    let inner_attributes = |input: ParseStream<'_>| {
        let attributes = Attribute::parse_inner(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    inner_attributes.parse_str(&source)
}
