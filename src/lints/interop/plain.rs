//! A lowered table in the manifest schema's types.

use cargo_lint_table::lower::PlainTable;
use cargo_util_schemas::manifest::TomlLints;

use super::schema::to_entry;

pub fn to_toml(plain: PlainTable) -> TomlLints {
    let mut lints = TomlLints::new();
    for (id, entry) in plain {
        let check_cfg =
            (!entry.check_cfg.is_empty()).then(|| ("check-cfg".to_owned(), entry.check_cfg.into()));
        let lint = to_entry(entry.level, entry.priority, check_cfg.into_iter().collect());
        lints
            .entry(id.tool.to_string())
            .or_default()
            .insert(id.name, lint);
    }
    lints
}
