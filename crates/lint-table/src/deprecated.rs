//! Old names and paths, which keep users of earlier releases compiling.
//!
//! The crate builds without this file and the lines that name it. rustc does not warn about a
//! deprecated re-export, so only the methods here give a warning.

pub mod layer {
    #[deprecated = "moved to `options::Options`"]
    pub use crate::options::Options;
}

pub mod profile {
    #[deprecated = "moved to `layer::Profile`"]
    pub use crate::layer::Profile;
}
