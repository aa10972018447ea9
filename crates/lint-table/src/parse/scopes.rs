//! The `for` key.

use super::{Key, Parser, Value};
use crate::problem::closest;
use crate::scope::Kind;

impl Parser<'_> {
    pub(super) fn scopes(&mut self, value: &Value<'_>) {
        for (kind, tools) in self.fields(value, "`for`", "[lints.for.test.rust]") {
            self.scope(kind, tools);
        }
    }

    fn scope(&mut self, key: &Key<'_>, value: &Value<'_>) {
        let written = key.get_ref();
        let Some(kind) = Kind::parse(written) else {
            let kinds = Kind::ALL.map(Kind::as_str);
            let help = match closest(written, kinds.map(|kind| (kind, kind))) {
                Some(kind) => format!("did you mean `{kind}`?"),
                None => format!("use one of `{}`", kinds.join("`, `")),
            };
            let title = format!("unknown kind of target `{}`", written.escape_debug());
            return self.report(key, title, help);
        };
        for (tool, lints) in self.fields(value, "a scope", "[lints.for.test.rust]") {
            self.section(Some(kind), tool, lints);
        }
    }
}
