# Hooks for https://pre-commit.com. They need the toolchain `zlints`; see docs/editors.md.
# They always run, since pre-commit matches no file that a commit deletes.
- id: cargo-lints-sync
  name: cargo lints sync --check
  description: Fails if a generated lints table or clippy.toml is out of date.
  entry: cargo +zlints -Zlints lints sync --check
  language: system
  always_run: true
  pass_filenames: false

- id: cargo-lints-check
  name: cargo lints check
  description: Fails on a mistake in a lints table.
  entry: cargo +zlints -Zlints lints check --workspace
  language: system
  always_run: true
  pass_filenames: false

- id: cargo-lints-run
  name: cargo lints run
  description: Fails on a finding that the baseline lacks.
  entry: cargo +zlints -Zlints lints run --workspace --all-targets
  language: system
  always_run: true
  pass_filenames: false
