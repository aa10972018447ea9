//! Measures one run of Cargo.

use std::fs::File;
use std::ops::AddAssign;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::repository::read;

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub wall: Duration,
    /// Of Cargo and all that it ran, or 0 where it can't be had.
    pub cpu: Duration,
    /// The peak resident size, in the platform's unit, or 0 where it can't be had.
    pub memory: u64,
    pub compiler_runs: usize,
}

impl Sample {
    /// Of each figure by itself.
    pub fn median(samples: &[Sample]) -> Sample {
        fn of<T: Ord>(samples: &[Sample], figure: fn(&Sample) -> T) -> T {
            let mut values: Vec<_> = samples.iter().map(figure).collect();
            values.sort();
            values.swap_remove(values.len() / 2)
        }
        Sample {
            wall: of(samples, |sample| sample.wall),
            cpu: of(samples, |sample| sample.cpu),
            memory: of(samples, |sample| sample.memory),
            compiler_runs: of(samples, |sample| sample.compiler_runs),
        }
    }
}

impl AddAssign for Sample {
    fn add_assign(&mut self, other: Sample) {
        self.wall += other.wall;
        self.cpu += other.cpu;
        self.memory = self.memory.max(other.memory);
        self.compiler_runs += other.compiler_runs;
    }
}

pub fn measure(binary: &Path, dir: &Path, arguments: &str, rustflags: &str) -> Result<Sample> {
    let log = dir.with_extension("log");
    let mut cargo = Command::new(binary);
    cargo
        .current_dir(dir)
        .args(arguments.split_whitespace())
        .env("CARGO", binary)
        .env("RUSTFLAGS", rustflags)
        // The compiler's runs are counted in the log. Unlike `-v`, this reaches `cargo clippy`.
        .env("CARGO_TERM_VERBOSE", "true")
        .env_remove("CARGO_TARGET_DIR");
    cargo.stdout(Stdio::null()).stderr(File::create(&log)?);

    let start = Instant::now();
    let (has_passed, usage) = wait(cargo.spawn()?)?;
    let wall = start.elapsed();

    let output = read(&log)?;
    ensure!(has_passed, "{cargo:?} failed:\n{output}");
    let compiler_runs = output
        .lines()
        .filter(|line| line.contains("Running") && line.contains("--crate-name"))
        .count();
    Ok(Sample {
        wall,
        compiler_runs,
        ..usage
    })
}

#[cfg(unix)]
fn wait(child: Child) -> Result<(bool, Sample)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only numbers, and both pointers are valid for the call.
    let (result, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (
            libc::wait4(child.id().try_into()?, &raw mut status, 0, &raw mut usage),
            usage,
        )
    };
    ensure!(result != -1, std::io::Error::last_os_error());
    let mut sample = Sample {
        memory: usage.ru_maxrss.try_into()?,
        ..Sample::default()
    };
    for time in [usage.ru_utime, usage.ru_stime] {
        sample.cpu += Duration::from_secs(time.tv_sec.try_into()?);
        sample.cpu += Duration::from_micros(time.tv_usec.try_into()?);
    }
    Ok((status == 0, sample))
}

#[cfg(not(unix))]
fn wait(mut child: Child) -> Result<(bool, Sample)> {
    Ok((child.wait()?.success(), Sample::default()))
}
