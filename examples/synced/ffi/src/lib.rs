//! The one member that may use `unsafe`, with the gate and without.

extern "C" {
    fn rand() -> std::ffi::c_int;
}

/// A coin toss, according to the C library.
pub fn toss() -> bool {
    // SAFETY: `rand` takes no arguments and has no preconditions.
    unsafe { rand() % 2 == 0 }
}
