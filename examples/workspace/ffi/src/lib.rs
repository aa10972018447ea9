//! The one member that may use `unsafe`. It inherits every other lint.

use std::ffi::c_int;

unsafe extern "C" {
    safe fn abs(number: c_int) -> c_int;
}

/// The distance of `number` from zero, according to the C library.
pub fn magnitude(number: i16) -> c_int {
    abs(number.into())
}
