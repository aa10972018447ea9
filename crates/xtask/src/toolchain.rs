//! A rustup toolchain with our Cargo, and links to the user's own tools for the rest.

use std::env::consts::EXE_EXTENSION;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context as _, Result, ensure};

use crate::repository::{remove_dir, run, stdout};

const NAME: &str = "zlints";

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
            let link = new.join(relative);
            symlink(&original, &link)?;
        }
    }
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

/// Our folder, and rustup's link to it. Fails if the name belongs to some other toolchain.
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
fn symlink(original: &Path, link: &Path) -> std::io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    if original.is_dir() {
        symlink_dir(original, link)
    } else {
        symlink_file(original, link)
    }
}
