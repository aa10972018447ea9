//! Reads lists of the form `a,b,c`.

/// The items of `list`, without the spaces around them.
pub fn items(list: &str) -> Vec<&str> {
    list.split(',').map(str::trim).collect()
}
