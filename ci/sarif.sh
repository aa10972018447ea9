#!/usr/bin/env bash
# Holds a report against SARIF's own schema, which the package `serde-sarif` ships, and against
# the fields that GitHub requires.
set -euo pipefail

repository=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cargo new --quiet --lib --vcs none fetch
echo 'serde-sarif = "=0.8.0"' >>fetch/Cargo.toml
cargo metadata --format-version 1 --manifest-path fetch/Cargo.toml >packages.json

cargo new --quiet --lib --vcs none linted
report() {
    printf '%s\n' "$2" >linted/src/lib.rs
    "$repository/target/debug/cargo" -Zlints lints run --manifest-path linted/Cargo.toml \
        --with clippy::pedantic --format sarif >"$1.sarif" 2>"$1.log" || [ "$1" != clean ]
}
report clean ''
report findings 'pub fn f(x: u8) -> u32 { let y = "😀"; x as u32 }'
report failed 'pub fn f() -> u8 {}'

"$repository/target/python/bin/python" - <<'END'
import json, pathlib, jsonschema

packages = json.load(open("packages.json"))["packages"]
manifest = next(p["manifest_path"] for p in packages if p["name"] == "serde-sarif")
schema = json.loads((pathlib.Path(manifest).parent / "src/schema.json").read_text())
for name in ["clean", "findings", "failed"]:
    log = json.load(open(f"{name}.sarif"))
    jsonschema.validate(log, schema)
    [run] = log["runs"]
    driver = run["tool"]["driver"]
    assert log["$schema"] and driver["name"] and bool(run["results"]) == (name != "clean"), name
    assert any("fixes" in result for result in run["results"]) == (name == "findings"), name
    for result in run["results"]:
        rule = driver["rules"][result["ruleIndex"]]
        region = result["locations"][0]["physicalLocation"]["region"]
        assert name != "findings" or rule["helpUri"].startswith("https://")
        assert rule["id"] == result["ruleId"] and result["message"]["text"]
        assert all(0 < len(rule[key]["text"]) <= 1024 for key in ["shortDescription", "fullDescription", "help"])
        assert all(region[key] for key in ["startLine", "startColumn", "endLine", "endColumn"])
END
