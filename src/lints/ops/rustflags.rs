//! The lint flags of `RUSTFLAGS`, or of the equivalent variable or config key.

use cargo_lint_table::flags::UserFlags;
use cargo_lint_table::name::Tool;

use crate::core::compiler::{CompileKind, RustcTargetData};
use crate::util::context::StringList;
use crate::{CargoResult, GlobalContext};

pub struct Rustflags {
    pub flags: UserFlags,
    /// The environment variable or config key that set them.
    pub source: String,
}

impl Rustflags {
    pub fn load(
        tool: &Tool,
        target_data: &RustcTargetData<'_>,
        gctx: &GlobalContext,
    ) -> CargoResult<Rustflags> {
        let host = target_data.info(CompileKind::Host);
        let (key, arguments) = match tool {
            Tool::Rustdoc => ("rustdocflags", &host.rustdocflags[..]),
            Tool::Cargo => ("rustflags", &[][..]),
            _ => ("rustflags", &host.rustflags[..]),
        };
        let variables = [
            format!("CARGO_ENCODED_{}", key.to_uppercase()),
            key.to_uppercase(),
        ];
        let build_key = format!("build.{key}");
        let source = match variables
            .into_iter()
            .find(|name| gctx.get_env_os(name).is_some())
        {
            Some(name) => format!("${name}"),
            None if gctx
                .get::<Option<StringList>>(&build_key)?
                .is_some_and(|list| list.as_slice() == arguments) =>
            {
                build_key
            }
            None => format!("target.*.{key}"),
        };
        let flags = UserFlags::parse(arguments);
        Ok(Rustflags { flags, source })
    }
}
