//! Parses crate-level attributes. The rest of the file is only tokenized.

use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser as _};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned as _;
use syn::{Attribute, LitBool, Meta, MetaList, Token};

/// The `#![..]` attributes, with spans that are offsets into `text`.
pub fn inner_attributes(text: &str) -> syn::Result<Vec<Attribute>> {
    // The lexer accepts neither a byte-order mark nor a shebang. Spaces preserve the offsets.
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

/// The predicate of a `cfg_attr` as written in `text`, and the attributes that it guards.
///
/// `None` if `list` is not a valid `cfg_attr`. `list` must have been parsed from `text`.
pub fn split_cfg_attr<'a>(list: &MetaList, text: &'a str) -> Option<(&'a str, Vec<Meta>)> {
    let split = |input: ParseStream<'_>| {
        // A predicate may be `true`, which is not a `Meta`.
        let predicate = match input.parse::<Option<LitBool>>()? {
            Some(literal) => literal.span,
            None => input.parse::<Meta>()?.span(),
        };
        input.parse::<Token![,]>()?;
        let guarded = Punctuated::<Meta, Token![,]>::parse_terminated(input)?;
        Ok((&text[predicate.byte_range()], Vec::from_iter(guarded)))
    };
    let is_cfg_attr = list.path.is_ident("cfg_attr");
    is_cfg_attr.then(|| list.parse_args_with(split).ok())?
}
