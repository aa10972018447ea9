//! Edits that keep a file's form.

use cargo_lint_table::edit::Editor;

#[test]
fn a_heading_stays_until_its_last_key_is_taken() {
    let mut editor =
        Editor::parse("[lints.rust]\r\n# Hygiene.\r\na = 'warn' # why\r\nb = 'warn'\r\n").unwrap();
    editor.take(&["lints", "rust"], "a");
    assert_eq!(
        editor.text(),
        "[lints.rust]\r\n# Hygiene.\r\nb = 'warn'\r\n"
    );
    editor.take(&["lints", "rust"], "b");
    assert_eq!(editor.text(), "");
}
