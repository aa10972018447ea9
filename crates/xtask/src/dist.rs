//! The release tarball.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context as _, Result};
use cargo_zlints_vendor::man;
use flate2::{Compression, write::GzEncoder};
use sha2::{Digest as _, Sha256};

use crate::repository::{pin, read, stdout, target_dir};

pub fn write(binary: &Path) -> Result<()> {
    let version = stdout(Command::new(binary).arg("-vV"))?;
    let host = version
        .lines()
        .find_map(|line| line.strip_prefix("host: "))
        .context("`cargo -vV` names no host")?;
    let name = format!("cargo-zlints-{}-{host}", env!("CARGO_PKG_VERSION"));

    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    let mut add = |path: &str, mode, contents: &[u8]| {
        let mut header = tar::Header::new_gnu();
        header.set_size(contents.len() as u64);
        header.set_mode(mode);
        archive.append_data(&mut header, format!("{name}/{path}"), contents)
    };
    add(
        &format!("bin/cargo{}", std::env::consts::EXE_SUFFIX),
        0o755,
        &fs::read(binary)?,
    )?;
    let mut upstream = pin()?.unpack()?;
    man::add_lints_page(&mut upstream, &read(man::SOURCE)?);
    for (page, contents) in man::roff_pages(&upstream) {
        add(&format!("share/man/man1/{page}"), 0o644, contents)?;
    }
    for (licence, contents) in upstream
        .files()
        .filter(|(path, _)| path.starts_with("LICENSE"))
    {
        add(&format!("share/doc/cargo/{licence}"), 0o644, contents)?;
    }
    for file in ["README.md", "LICENSE.md"] {
        add(
            &format!("share/doc/cargo-zlints/{file}"),
            0o644,
            read(file)?.as_bytes(),
        )?;
    }
    let tarball = archive.into_inner()?.finish()?;

    let dir = target_dir().join("dist");
    let file = format!("{name}.tar.gz");
    fs::create_dir_all(&dir)?;
    fs::write(
        dir.join(format!("{file}.sha256")),
        format!("{}  {file}\n", hex::encode(Sha256::digest(&tarball))),
    )?;
    fs::write(dir.join(&file), tarball)?;
    println!("{}", dir.join(file).display());
    Ok(())
}
