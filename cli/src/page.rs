//! Text for a terminal or a pipe: headings, wrapped lists and aligned columns.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use foretoken_core::text::Escaped;
use unicode_width::UnicodeWidthStr;

/// Wider tables are shown as lists. It is fixed, so that output is the same everywhere.
const WIDTH: usize = 110;
const GAP: usize = 2;
const HEADING: Style = Style::new().bold();
const CONFLICT: Style = AnsiColor::Red.on_default().bold();

/// What a command prints.
pub struct Page {
    text: String,
    is_colored: bool,
}

/// An entry of a table.
#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    pub is_conflict: bool,
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self { text: text.into(), is_conflict: false }
    }
}

impl Page {
    pub fn new() -> Self {
        Self { text: String::new(), is_colored: has_color(&io::stdout()) }
    }

    pub fn line(&mut self, line: impl Display) {
        self.text += line.to_string().trim_end_matches(' ');
        self.text.push('\n');
    }

    pub fn heading(&mut self, heading: &str) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.line(self.styled(HEADING, heading));
    }

    /// A label and words, with further lines indented under the first word.
    pub fn wrapped(&mut self, label: &str, words: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut line = label.to_string();
        let mut width = visible_width(label);
        let indent = width.min(WIDTH / 3);
        for (index, word) in words.into_iter().enumerate() {
            let word = word.as_ref();
            let length = visible_width(word);
            if index > 0 && width + 1 + length > WIDTH {
                self.line(std::mem::replace(&mut line, " ".repeat(indent)));
                width = indent;
            }
            line.push(' ');
            line += word;
            width += 1 + length;
        }
        self.line(line);
    }

    /// Indented rows with their columns aligned.
    pub fn table(&mut self, rows: &[Vec<Cell>]) {
        let widths = column_widths(rows);
        for row in rows {
            let mut line = " ".repeat(GAP);
            for (cell, width) in row.iter().zip(&widths) {
                line += &self.paint(cell);
                // One overlong entry must not push the whole column out of sight.
                line += &" ".repeat(width.min(&WIDTH).saturating_sub(cell.text.width()) + GAP);
            }
            self.line(line);
        }
    }

    /// Text that stands out where there is colour.
    pub fn paint(&self, cell: &Cell) -> String {
        self.styled(if cell.is_conflict { CONFLICT } else { Style::new() }, &cell.text)
    }

    fn styled(&self, style: Style, text: &str) -> String {
        if self.is_colored { format!("{style}{text}{style:#}") } else { text.to_string() }
    }

    pub fn print(self) -> Result<()> {
        print(&self.text).map(drop)
    }
}

/// Whether a table is narrow enough to read.
pub fn fits(rows: &[Vec<Cell>]) -> bool {
    column_widths(rows).iter().map(|width| width + GAP).sum::<usize>() <= WIDTH
}

/// Whether a table with so many columns can fit at all, which is worth knowing before it is built.
pub fn may_fit(columns: usize) -> bool {
    columns * (1 + GAP) <= WIDTH
}

/// The width without any colour codes.
fn visible_width(text: &str) -> usize {
    anstream::adapter::strip_str(text).map(str::width).sum()
}

fn column_widths(rows: &[Vec<Cell>]) -> Vec<usize> {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.text.width().max(*width);
        }
    }
    widths
}

pub fn has_color(stream: &impl RawStream) -> bool {
    AutoStream::choice(stream) != ColorChoice::Never
}

/// Writes to standard output, and returns whether anyone still reads it.
pub fn print(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<bool> {
    let mut stdout = AutoStream::always_ansi(io::stdout().lock());
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn eprint(text: &str) {
    let _ = writeln!(AutoStream::always_ansi(io::stderr().lock()), "{text}");
}

/// A text on one line, with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    Escaped(text).to_string()
}

/// Such as "1 state" or "2 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
