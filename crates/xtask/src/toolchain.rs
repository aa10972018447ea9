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

/// `around` names the toolchain whose tools are linked. By default it is the one that runs this.
pub fn install(binary: &Path, around: Option<&String>) -> Result<()> {
    let (dir, link) = locations()?;
    let mut rustc = Command::new("rustc");
    if let Some(name) = around {
        rustc = Command::new("rustup");
        rustc.args(["run", name, "rustc"]);
    }
    let sysroot = PathBuf::from(stdout(rustc.args(["--print", "sysroot"]))?);
    ensure!(
        !dunce::canonicalize(&sysroot)?.starts_with(&dir),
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
            link_to(&original, &new.join(relative))?;
        }
    }
    #[cfg(unix)]
    claim_sysroot(&new, &dir, &sysroot)?;
    discard(&dir)?;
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
    discard(&dir)
}

/// Renames `dir` first, so that a program that is running from it does not leave half a toolchain.
fn discard(dir: &Path) -> Result<()> {
    let old = dir.with_extension("old");
    remove_dir(&old)?;
    if dir.exists() {
        fs::rename(dir, &old).with_context(|| {
            format!(
                "failed to move `{}`; close the editors that use it",
                dir.display()
            )
        })?;
    }
    if let Err(error) = remove_dir(&old) {
        eprintln!("warning: {error:#}");
    }
    Ok(())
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
    let home = dunce::canonicalize(home)?;
    let (dir, link) = (
        home.join(format!("{NAME}-toolchain")),
        home.join("toolchains").join(NAME),
    );
    let is_ours = link.symlink_metadata().is_err()
        || link
            .read_link()
            .is_ok_and(|target| dunce::simplified(&target) == dir);
    ensure!(
        is_ours,
        "another toolchain is named `{NAME}`; `rustup toolchain uninstall {NAME}` removes it"
    );
    Ok((dir, link))
}

#[cfg(unix)]
fn link_to(original: &Path, link: &Path) -> Result<()> {
    Ok(std::os::unix::fs::symlink(original, link)?)
}

/// A symbolic link would need privileges, so each file gets a hard link, or else a copy.
#[cfg(not(unix))]
fn link_to(original: &Path, link: &Path) -> Result<()> {
    if original.is_file() {
        if fs::hard_link(original, link).is_err() {
            fs::copy(original, link)?;
        }
    } else if !original.ends_with("share/doc") {
        fs::create_dir(link)?;
        for entry in original.read_dir()? {
            let name = entry?.file_name();
            link_to(&original.join(&name), &link.join(&name))?;
        }
    }
    Ok(())
}
