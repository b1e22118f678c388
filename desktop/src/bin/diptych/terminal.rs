//! Results on standard output, and progress on a terminal.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use diptych::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Prints a line. A reader that has stopped reading, as `head` does, is no fault.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        printed => printed.context("can't write to standard output"),
    }
}

pub fn print_json(json: &serde_json::Value) -> Result<()> {
    print(format_args!("{json:#}"))
}

/// Prints rows in aligned columns.
pub fn print_table<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> Result<()> {
    /// A longer cell pushes the rest of its own row along, rather than every row.
    const WIDEST: usize = 32;
    let rows: Vec<_> = rows.into_iter().collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .filter(|&width| width <= WIDEST)
            .max()
            .unwrap_or(0)
    });
    rows.iter().try_for_each(|row| {
        let cells: String =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        print(cells.trim_end())
    })
}

/// Prints labels, each with its text.
pub fn print_fields(rows: impl IntoIterator<Item = (&'static str, String)>) -> Result<()> {
    print_table(rows.into_iter().map(|(label, text)| [label.to_owned(), text]))
}

/// A bar on standard error, if that is a terminal, which clears itself when dropped.
pub fn progress(verb: &'static str, frames: Option<u64>) -> ProgressBar {
    let (bar, template) = match frames {
        Some(frames) => (ProgressBar::new(frames), "{msg} {wide_bar} {percent:>3} %  {eta} left"),
        None => (ProgressBar::no_length(), "{msg} {spinner} {human_pos} frames"),
    };
    styled(bar, template, verb)
}

/// The same for work that has no measure.
pub fn spinner(verb: &'static str) -> ProgressBar {
    let bar = styled(ProgressBar::no_length(), "{msg} {spinner}", verb);
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

fn styled(bar: ProgressBar, template: &str, verb: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    bar.with_style(style).with_message(verb).with_finish(ProgressFinish::AndClear)
}
