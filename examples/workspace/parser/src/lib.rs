//! Reads settings of the form `key=value`.

// This function lacks its documentation on purpose: the table makes that a warning.
pub fn split(setting: &str) -> Option<(&str, &str)> {
    setting.split_once('=')
}
