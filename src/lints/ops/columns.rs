//! Text in aligned columns, for a terminal.

use std::io::{self, Write};

use anstyle::Style;
use cargo_lint_table::name::Level;
use unicode_width::UnicodeWidthStr as _;

use crate::util::style;

/// The width that prose is wrapped to.
const WIDTH: usize = 80;

#[derive(Clone, Default, PartialEq)]
pub struct Row {
    cells: Vec<(String, Style)>,
    /// Lines below the row, which don't affect column widths.
    pub details: Vec<String>,
}

impl Row {
    pub fn heading(names: &[&str]) -> Row {
        names.iter().fold(Row::default(), |row, name| {
            row.styled(name, Style::new().bold())
        })
    }

    pub fn cell(self, text: impl ToString) -> Row {
        self.styled(text, Style::new())
    }

    pub fn level(self, level: Option<Level>) -> Row {
        match level {
            None => self.cell("-"),
            Some(Level::Allow) => self.cell(Level::Allow),
            Some(Level::Warn) => self.styled(Level::Warn, style::WARN),
            Some(level) => self.styled(level, style::ERROR),
        }
    }

    pub fn styled(mut self, text: impl ToString, style: Style) -> Row {
        self.cells.push((text.to_string(), style));
        self
    }
}

pub fn write_title(out: &mut dyn Write, title: &str) -> io::Result<()> {
    let header = style::HEADER;
    write_wrapped(out, "", &format!("{header}{title}{header:#}"))
}

pub fn write_rows(out: &mut dyn Write, rows: &[Row]) -> io::Result<()> {
    let width = |column| {
        rows.iter()
            .filter_map(|row| row.cells.get(column))
            .map(|(text, _): &(String, _)| text.width())
            .max()
    };
    let widths: Vec<_> = (0..).map_while(width).collect();
    for row in rows {
        let mut line = String::new();
        for ((text, style), width) in row.cells.iter().zip(&widths) {
            line += &format!("  {style}{text}{style:#}{:1$}", "", width - text.width());
        }
        writeln!(out, "{}", line.trim_end())?;
        for detail in &row.details {
            write_wrapped(out, "        ", detail)?;
        }
    }
    Ok(())
}

pub fn write_wrapped(out: &mut dyn Write, indent: &str, text: &str) -> io::Result<()> {
    let visible_width = |text: &str| anstream::adapter::strip_str(text).to_string().width();
    let mut line = String::new();
    for word in text.split(' ') {
        if !line.is_empty() && indent.len() + visible_width(&line) + visible_width(word) > WIDTH {
            writeln!(out, "{indent}{}", std::mem::take(&mut line).trim_end())?;
        }
        line.extend([word, " "]);
    }
    writeln!(out, "{indent}{}", line.trim_end())
}
