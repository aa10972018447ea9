//! Measures one run of Cargo.

use std::fs::File;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::repository::read;

pub struct Sample {
    pub time: Duration,
    /// The peak resident size, in the platform's unit, or 0 where it can't be had.
    pub memory: u64,
    /// Known only for a run with `-v`.
    pub compiler_runs: usize,
}

pub fn measure(binary: &Path, dir: &Path, arguments: &str) -> Result<Sample> {
    let log = dir.with_extension("log");
    let mut cargo = Command::new(binary);
    cargo
        .current_dir(dir)
        .args(arguments.split_whitespace())
        .env_remove("CARGO_TARGET_DIR");
    cargo.stdout(Stdio::null()).stderr(File::create(&log)?);

    let start = Instant::now();
    let (has_passed, memory) = wait(cargo.spawn()?)?;
    let time = start.elapsed();

    let output = read(&log)?;
    ensure!(has_passed, "{cargo:?} failed:\n{output}");
    let compiler_runs = output
        .lines()
        .filter(|line| line.contains("Running") && line.contains("--crate-name"))
        .count();
    Ok(Sample {
        time,
        memory,
        compiler_runs,
    })
}

#[cfg(unix)]
fn wait(child: Child) -> Result<(bool, u64)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only numbers, and both pointers are valid for the call.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (
            libc::wait4(child.id().try_into()?, &mut status, 0, &mut usage),
            usage,
        )
    };
    ensure!(result != -1, std::io::Error::last_os_error());
    Ok((status == 0, usage.ru_maxrss.try_into()?))
}

#[cfg(not(unix))]
fn wait(mut child: Child) -> Result<(bool, u64)> {
    Ok((child.wait()?.success(), 0))
}
