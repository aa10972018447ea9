//! In each source, `«` and `»` mark the range that a finding flags.

use std::ops::Range;

use cargo_lint_source::outline::Outline;

fn parse(marked: &str) -> (Outline, Range<usize>) {
    let start = marked.find('«').unwrap();
    let end = marked.find('»').unwrap() - '«'.len_utf8();
    (Outline::new(marked.replace(['«', '»'], "")), start..end)
}

#[track_caller]
fn check(marked: &str, expected: &str) {
    let (outline, range) = parse(marked);
    let path = outline.item_at(&range).map(|item| &*item.path);
    assert_eq!(path.unwrap_or_default(), expected, "{marked}");
    assert_eq!(outline.ranges_of(expected).is_empty(), path.is_none());
}

#[test]
fn the_innermost_item_is_found() {
    for (source, path) in [
        ("fn a() {} fn b() { «x» } fn c() {}", "fn b"),
        ("fn a() {} use «x»; fn c() {}", ""),
        ("fn a() { fn b() {} «x» }", "fn a"),
        ("fn a() { «fn b() {} x» }", "fn a"),
        ("fn a() { f(|| { struct S(«u8»); }) }", "fn a::struct S"),
        (
            "mod m { pub(crate) const unsafe extern \"C\" fn f(«x»: u8) {} }",
            "mod m::fn f",
        ),
        ("trait T { fn a(); type B: «Copy»; }", "trait T::B"),
        (
            "static mut A: S = S { x: 1 }.with(«2»); fn b() {}",
            "static A",
        ),
        (
            "macro_rules! m { () => { fn $name() { «x» } } }",
            "macro_rules m",
        ),
        ("cfg_rt! { pub async fn r#try() { «x» } }", "fn r#try"),
        ("fn a() -> S<{ 1 }> where F: Fn() -> u8, { «x» }", "fn a"),
        (
            "fn a<const N: usize>(x: (impl «Copy», u8), f: fn(u8)) {}",
            "fn a",
        ),
        ("fn a() { if b < c { const { 1 }; } union.«x»(); }", "fn a"),
        (
            "fn a() { \"} fn b() {\"; '}'; r#\"\"}\"#; /* /* } */ } */ «x» }",
            "fn a",
        ),
        ("\u{feff}fn a() {\r\n«x»\r\n}", "fn a"),
    ] {
        check(source, path);
    }
}

#[test]
fn an_impl_is_named_by_its_trait_and_type() {
    for (header, name) in [
        ("impl Pot", "impl Pot"),
        ("impl Pot<'_>", "impl Pot"),
        (
            "impl<'a, T: Fn() -> u8> kitchen::Pot<'a, T> where T: Copy",
            "impl Pot<T>",
        ),
        (
            "unsafe impl<T> std::convert::From<a::B<T>> for Pot<T>",
            "impl From<B<T>> for Pot<T>",
        ),
        (
            "impl<'a> Stir for &'a mut dyn Pot",
            "impl Stir for &mut dyn Pot",
        ),
    ] {
        check(
            &format!("{header} {{ fn new() {{ «x» }} }}"),
            &format!("{name}::new"),
        );
    }
}

#[test]
fn outer_attributes_belong_to_the_item_and_inner_ones_do_not() {
    check("fn a() {}\n/// «x»\n#[inline]\nfn b() {}", "fn b");
    check("#[derive(«Clone»)] struct S;", "struct S");
    check("«mod m;»", "mod m;");
    check("//! «x»\nfn a() {}", "");
    check("mod m { #![allow(«x»)] fn a() {} }", "mod m");
}

#[test]
fn a_function_owns_the_items_within_it() {
    for (source, owner) in [
        (
            "mod m { fn a() { fn b() { const C: u8 = «1»; } } }",
            "mod m::fn a",
        ),
        ("mod m { const C: u8 = «1»; }", "mod m::const C"),
    ] {
        let (outline, range) = parse(source);
        assert_eq!(outline.owner(outline.item_at(&range).unwrap()).path, owner);
    }
}

#[test]
fn a_parameter_is_found_by_its_type() {
    for (source, name) in [
        ("fn a(x: u8, mut rx: «Arc<u8>») {}", Some("rx")),
        ("fn a(x: std::«Arc»<u8>) {}", None),
        ("fn a(x: u8) { S { x: «y» }; }", None),
        ("struct S { x: «(u8,)» }", None),
    ] {
        let (outline, range) = parse(source);
        let item = outline.item_at(&range).unwrap();
        assert_eq!(outline.parameter_at(item, range.start), name, "{source}");
    }
}

#[test]
fn a_range_with_the_name_stands_for_the_item() {
    for (source, expected) in [
        ("«pub fn a() { x }»", true),
        ("pub fn «a»() { x }", true),
        ("«impl A {}»", true),
        ("«pub» fn a() { x }", false),
        ("pub fn a() «{ x }»", false),
    ] {
        let (outline, range) = parse(source);
        let is_named = outline.item_at(&range).unwrap().is_named_in(&range);
        assert_eq!(is_named, expected, "{source}");
    }
}

#[test]
fn code_has_no_comments() {
    for (source, code) in [
        ("/* a */«f(/* b */x, \"// c\")» // d", "f( x, \"// c\")"),
        ("«a // b\nc»", "a  \nc"),
        ("/// a «b» c", " "),
    ] {
        let (outline, range) = parse(source);
        assert_eq!(String::from_iter(outline.code(range)), code);
    }
    for (source, code) in [
        ("/// a\npub fn «b»(/* c */) {} fn d() {}", "fn _( ) {}"),
        ("impl B for «A» { fn f() {} }", "impl _ { fn f() {} }"),
    ] {
        let (outline, range) = parse(source);
        let item = outline.item_at(&range).unwrap();
        assert_eq!(String::from_iter(outline.unnamed_code(item)), code);
    }
}

#[test]
fn broken_source_does_not_panic() {
    let source =
        "#![a] /// é\npub(x) impl<T> A for B { const C: u8 = [(1)]; } } #[b] macro_rules! m { fn";
    let deep = "(fn a() {".repeat(50_000);
    for (cut, _) in source.char_indices() {
        for part in [&source[..cut], &source[cut..]] {
            let outline = Outline::new(part.to_owned());
            assert!(outline.code(0..usize::MAX).count() <= part.len());
        }
    }
    let outline = Outline::new(deep + &"})".repeat(50_000));
    assert_eq!(outline.ranges_of("fn a").len(), 1);
}
