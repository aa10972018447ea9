//! Formats the files that the series has changed.

use std::collections::HashMap;
use std::io::Write as _;
use std::process::{Command, Stdio};

use anyhow::{Context as _, Result, ensure};

/// rustfmt, which is run once for each text.
#[derive(Default)]
pub struct Formatter(HashMap<String, String>);

impl Formatter {
    pub fn format(&mut self, text: String) -> Result<String> {
        if let Some(known) = self.0.get(&text) {
            return Ok(known.clone());
        }
        let mut rustfmt = Command::new("rustfmt");
        let mut child = rustfmt
            .arg("--edition=2024")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .context("failed to start rustfmt")?;
        child
            .stdin
            .take()
            .context("rustfmt has no input")?
            .write_all(text.as_bytes())?;
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "rustfmt failed");
        Ok(self
            .0
            .entry(text)
            .or_insert(String::from_utf8(output.stdout)?)
            .clone())
    }
}
