//! Colour for terminals. The library's texts are plain, and are painted here.

use console::{Color, Style};
use std::env;
use std::io::IsTerminal;

const VERDICTS: [(&str, Color); 4] =
    [("certified", Color::Green), ("rejected", Color::Cyan), ("failed", Color::Red), ("gave up", Color::Yellow)];
const SUMMARIES: [(&str, Color); 3] = [("ok:", Color::Green), ("not ok:", Color::Red), ("UNSOUND:", Color::Red)];

pub fn suits(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Paints the first `word` of `line`.
fn paint(line: &str, word: &str, colour: Color) -> String {
    line.replacen(word, &Style::new().force_styling(true).bold().fg(colour).apply_to(word).to_string(), 1)
}

/// Paints the verdicts and the summary.
pub fn report(text: &str) -> String {
    let paint_line = |line: &str| {
        let numbered = line.trim_start().split_once("  ").filter(|(number, _)| number.parse::<usize>().is_ok());
        let (words, rest) = numbered.map_or((&SUMMARIES[..], line), |(_, rest)| (&VERDICTS[..], rest));
        match words.iter().find(|(word, _)| rest.starts_with(word)) {
            Some(&(word, colour)) => paint(line, word, colour),
            None if line.contains(": valid: ") && !line.starts_with([' ', '{']) => paint(line, " valid:", Color::Green),
            None => line.into(),
        }
    };
    text.split_inclusive('\n').map(paint_line).collect()
}

/// Paints the word "error", and the marks under the source.
pub fn problem(text: &str) -> String {
    let paint_line = |line: &str| match line.trim_start().strip_prefix('|').map(str::trim) {
        Some(marks) if marks.starts_with('^') => paint(line, marks, Color::Red),
        _ => paint(line, " error:", Color::Red),
    };
    text.split_inclusive('\n').map(paint_line).collect()
}
