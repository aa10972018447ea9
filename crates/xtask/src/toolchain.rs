//! A rustup toolchain with our Cargo, and links to the user's own tools for the rest.

use std::env::consts::EXE_EXTENSION;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context as _, Result, ensure};

use crate::repository::{remove_dir, run, stdout};

const NAME: &str = "zlints";
#[cfg(unix)]
const PINNED_TOOLCHAIN: &str = include_str!("pinned-toolchain.sh");

pub fn install(binary: &Path) -> Result<()> {
    let (dir, link) = locations()?;
    let sysroot = PathBuf::from(stdout(Command::new("rustc").args(["--print", "sysroot"]))?);
    ensure!(
        !sysroot.canonicalize()?.starts_with(&dir),
        "run this with another toolchain than `{NAME}`"
    );

    // The old toolchain stays whole until the new one is.
    let new = dir.with_extension("new");
    remove_dir(&new)?;
    fs::create_dir_all(new.join("bin"))?;
    let cargo = Path::new("bin/cargo").with_extension(EXE_EXTENSION);
    fs::copy(binary, new.join(&cargo))
        .with_context(|| format!("failed to copy `{}`", binary.display()))?;
    for entry in sysroot.read_dir()?.chain(sysroot.join("bin").read_dir()?) {
        let original = entry?.path();
        let relative = original.strip_prefix(&sysroot)?;
        if relative != Path::new("bin") && relative != cargo {
            symlink(&original, new.join(relative))?;
        }
    }
    #[cfg(unix)]
    claim_sysroot(&new, &dir, &sysroot)?;
    remove_dir(&dir)?;
    fs::rename(&new, &dir)?;

    if !link.is_symlink() {
        run(Command::new("rustup")
            .args(["toolchain", "link", NAME])
            .arg(&dir))?;
    }
    println!(
        "linked `{NAME}` around `{}`; try `cargo +{NAME} clippy -Zlints`",
        sysroot.display()
    );
    Ok(())
}

pub fn remove() -> Result<()> {
    let (dir, link) = locations()?;
    if link.is_symlink() {
        run(Command::new("rustup").args(["toolchain", "uninstall", NAME]))?;
    }
    remove_dir(&dir)
}

/// Has `rustc --print sysroot` name `dir`, since rust-analyzer runs the Cargo that it finds there.
///
/// Cargo remembers what a compiler said for as long as its file has the same time. So the script
/// that stands for the compiler takes that time from it, before each run of Cargo.
#[cfg(unix)]
fn claim_sysroot(new: &Path, dir: &Path, sysroot: &Path) -> Result<()> {
    use std::os::unix::fs::PermissionsExt as _;

    let quoted = |path: PathBuf| format!("'{}'", path.display().to_string().replace('\'', r"'\''"));
    let (real_rustc, own_rustc) = (
        quoted(sysroot.join("bin/rustc")),
        quoted(dir.join("bin/rustc")),
    );
    let rustc = format!(
        "case \"$*\" in '--print sysroot' | --print=sysroot) exec printf '%s\\n' {};; esac\n\
         exec {real_rustc} \"$@\"",
        quoted(dir.to_owned())
    );
    let cargo = format!(
        "(\nrustc={real_rustc}\n{PINNED_TOOLCHAIN})\n\
         if [ {real_rustc} -nt {own_rustc} ] || [ {real_rustc} -ot {own_rustc} ]; then\n    \
         touch -r {real_rustc} {own_rustc}\nfi\nexec {} \"$@\"",
        quoted(dir.join(NAME).join("cargo"))
    );
    fs::create_dir(new.join(NAME))?;
    fs::rename(new.join("bin/cargo"), new.join(NAME).join("cargo"))?;
    fs::remove_file(new.join("bin/rustc"))?;
    for (name, script) in [("bin/rustc", rustc), ("bin/cargo", cargo)] {
        fs::write(new.join(name), format!("#!/bin/sh\n{script}\n"))?;
        fs::set_permissions(new.join(name), fs::Permissions::from_mode(0o755))?;
    }
    Ok(())
}

/// Our directory, and rustup's link to it. Fails if the name belongs to some other toolchain.
fn locations() -> Result<(PathBuf, PathBuf)> {
    let home = home::rustup_home()?;
    fs::create_dir_all(&home)?;
    let home = home.canonicalize()?;
    let (dir, link) = (
        home.join(format!("{NAME}-toolchain")),
        home.join("toolchains").join(NAME),
    );
    let is_ours =
        link.symlink_metadata().is_err() || link.read_link().is_ok_and(|target| target == dir);
    ensure!(
        is_ours,
        "another toolchain is named `{NAME}`; `rustup toolchain uninstall {NAME}` removes it"
    );
    Ok((dir, link))
}

#[cfg(unix)]
use std::os::unix::fs::symlink;

#[cfg(windows)]
fn symlink(original: &Path, link: PathBuf) -> std::io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    if original.is_dir() {
        symlink_dir(original, link)
    } else {
        symlink_file(original, link)
    }
}
