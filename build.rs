//! Unpacks the pinned upstream into `OUT_DIR` and applies `patches/`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use cargo_zlints_vendor::{self as vendor, Pin, man};

const WINDOWS_MANIFEST: &str = "windows.manifest.xml";

fn main() -> anyhow::Result<()> {
    for input in ["Cargo.lock", "patches", man::SOURCE] {
        println!("cargo::rerun-if-changed={input}");
    }
    println!(
        "cargo::rerun-if-env-changed={}",
        vendor::LOCAL_COPY_VARIABLE
    );

    let pin = Pin::from_lockfile(Path::new("Cargo.lock"))?;
    let mut tree = pin.unpack()?;
    for patch in vendor::patch_files(Path::new("patches"))? {
        vendor::apply_patch(&mut tree, &patch)?;
    }

    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    man::add_lints_page(&mut tree, &fs::read_to_string(man::SOURCE)?);
    fs::write(out_dir.join("man.tgz"), man::archive(&tree)?)?;
    if env::var("TARGET")?.ends_with("-windows-msvc") {
        // As upstream's binary has: it allows long paths, and selects UTF-8.
        let manifest = out_dir.join(WINDOWS_MANIFEST);
        fs::write(&manifest, tree.text(WINDOWS_MANIFEST)?)?;
        for argument in [
            "/MANIFEST:EMBED",
            &format!("/MANIFESTINPUT:{}", manifest.display()),
        ] {
            println!("cargo::rustc-link-arg-bin=cargo={argument}");
        }
    }
    vendor::make_includable(&mut tree)?;
    tree.write_to(&out_dir.join("upstream"))?;

    let ours = env::var("CARGO_PKG_VERSION")?;
    println!("cargo::rustc-env=RUST_HOST_TARGET={}", env::var("TARGET")?);
    println!("cargo::rustc-env=CFG_RELEASE={}", pin.release()?);
    println!("cargo::rustc-env=CFG_VER_DESCRIPTION=zlints {ours}, the -Zlints build");
    Ok(())
}
