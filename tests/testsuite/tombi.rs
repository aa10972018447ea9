//! The real tombi, with our schema, on the tables in our docs and examples.

use std::path::Path;
use std::process::{Command, Output};

use cargo_test_support::prelude::*;
use cargo_test_support::{Project, project};

use crate::zlints::support::*;

fn toml_blocks(page: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(page).unwrap();
    text.split("```toml\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}

fn lint(p: &Project, files: &[String]) -> Output {
    let mut tombi = Command::new("tombi");
    tombi
        .args(["lint", "--offline", "--no-cache", "--error-on-warnings"])
        .args(files);
    tombi.current_dir(p.root()).output().unwrap()
}

#[cargo_test(requires = "tombi")]
fn our_tables_pass_and_bad_ones_fail() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR"));
    let setup = toml_blocks(&repository.join("docs/editors.md")).remove(0);
    let no_catalog = "[schema.catalog]\npaths = []\n[lint.rules]\ntables-out-of-order = 'off'\ndotted-keys-out-of-order = 'off'\n";
    let p = project()
        .no_manifest()
        .file("tombi.toml", &format!("{no_catalog}{setup}"))
        .build();
    p.change_file("lints.schema.json", &stdout(&mut p.gated("lints schema")));
    p.change_file(
        "file.schema.json",
        &stdout(&mut p.gated("lints schema --of file")),
    );
    p.change_file(
        "metadata.schema.json",
        &stdout(&mut p.gated("lints schema --of metadata")),
    );

    let mut tables = Vec::new();
    let files = ["README.md", "docs", "examples"]
        .into_iter()
        .flat_map(|start| walkdir::WalkDir::new(repository.join(start)));
    for file in files.map(|file| file.unwrap().into_path()).filter(|file| {
        !file
            .strip_prefix(repository)
            .unwrap()
            .iter()
            .any(|part| part == "target")
    }) {
        match file.extension().and_then(|extension| extension.to_str()) {
            // Its examples are the mistakes that the checks find.
            Some("md") if file.ends_with("checks.md") => {}
            Some("md") => tables.extend(toml_blocks(&file)),
            Some("toml") => tables.push(std::fs::read_to_string(&file).unwrap()),
            _ => {}
        }
    }
    tables.retain(|table| table.contains("lints.") || table.contains("lints]"));
    assert!(tables.len() > 10, "{tables:#?}");
    let write = |name: &str, table: &str| {
        // tombi would look for these, and they are not copied.
        let table = &table
            .split_inclusive('\n')
            .filter(|line| !line.starts_with("members = "))
            .collect::<String>();
        let files = [format!("{name}/Cargo.toml"), format!("{name}/whole.toml")];
        p.change_file(&files[0], table);
        p.change_file(
            &files[1],
            &format!("#:schema ../file.schema.json\n\n{table}"),
        );
        files
    };
    let good: Vec<_> = tables
        .iter()
        .enumerate()
        .flat_map(|(number, table)| write(&number.to_string(), table))
        .collect();
    let output = lint(&p, &good);
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );

    // Our tables are no whole manifests. From here on, tombi's own schema of those is on too.
    p.change_file("tombi.toml", &setup);
    let package = "[package]\nname = \"foo\"\n";
    for root in [
        "lints",
        "workspace.lints",
        "workspace.metadata.zlints",
        "package.metadata.zlints",
    ] {
        let table =
            format!("{package}[{root}.profile.ci.for.test.clippy]\nunknown_name = \"warn\"\n");
        assert!(lint(&p, &write("good", &table)).status.success(), "{root}");
        for file in write("bad", &format!("{table}todo = \"error\"\n")) {
            let output = lint(&p, std::slice::from_ref(&file));
            let report =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            assert!(
                !output.status.success()
                    && report.contains("\"error\"")
                    && !report.contains("unknown_name"),
                "{root}, {file}: {report}"
            );
        }
    }
}
