//! The format `github`: workflow commands that annotate a pull request.

use itertools::Itertools as _;

use super::annotation::{Annotation, truncate};

/// GitHub's limits: for each level in one step, and for a message.
const MAX_PER_LEVEL: usize = 10;
const MAX_MESSAGE_LENGTH: usize = 4096;

pub fn commands(annotations: &[Annotation<'_>]) -> String {
    let mut text: String = annotations.iter().map(command).collect();
    let counts = annotations
        .iter()
        .counts_by(|annotation| annotation.severity.level());
    let hidden: usize = counts
        .values()
        .map(|count| count.saturating_sub(MAX_PER_LEVEL))
        .sum();
    if hidden > 0 {
        text += &format!(
            "::notice title=cargo lints::{hidden} more not shown here; the log has them all\n"
        );
    }
    text
}

fn command(
    Annotation {
        rule,
        severity,
        message,
        path,
        site,
        ..
    }: &Annotation<'_>,
) -> String {
    let (start, end) = (site.start, site.end);
    // GitHub accepts columns only within one line.
    let columns = if start.line == end.line {
        format!(",col={},endColumn={}", start.column, end.column)
    } else {
        String::new()
    };
    // The log shows only the message.
    let message = &format!("{path}:{}:{}: {rule}: {message}", start.line, start.column);
    let (file, title, message) = (
        escape_property(path),
        escape_property(rule),
        escape_data(truncate(message, MAX_MESSAGE_LENGTH)),
    );
    format!(
        "::{} file={file},line={},endLine={}{columns},title={title}::{message}\n",
        severity.level(),
        start.line,
        end.line
    )
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}
