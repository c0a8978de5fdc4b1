//! Tells what separates the fields of a table.

use crate::io::input::text::{
    Fields, Line, Row, Sample, decode, is_numeric, most, number_in, words,
};
use crate::io::input::{Delimiter, ReadOptions};

/// Names often hold commas and rarely tabs, so where several fit the earlier one wins.
pub(in crate::io) const PUNCTUATION: [Delimiter; 4] =
    [Delimiter::TAB, Delimiter::SEMICOLON, Delimiter::COMMA, Delimiter::BAR];

/// Excel's way of naming the delimiter: `sep=;` as the first line.
pub(in crate::io) fn declared_delimiter(sample: &Sample) -> Option<Delimiter> {
    let text = sample.lines().next()?.text;
    let end = text.iter().rposition(|&byte| byte != b' ')?;
    decode(text[..=end].strip_prefix(b"sep=")?).parse().ok()
}

pub(in crate::io) fn delimiter_of(sample: &Sample, options: &ReadOptions) -> Delimiter {
    let known = sample.delimiter.or(options.delimiter).or_else(|| declared_delimiter(sample));
    known.unwrap_or_else(|| detect_delimiter(sample))
}

fn detect_delimiter(sample: &Sample) -> Delimiter {
    let lines: Vec<Line> = sample.data().collect();
    let starts_with_ids =
        |delimiter| most(&lines, |line| starts_with_whole_numbers(line, delimiter));
    if let Some(delimiter) = PUNCTUATION.into_iter().find(|&delimiter| starts_with_ids(delimiter)) {
        return delimiter;
    }
    if starts_with_ids(Delimiter::BLANKS) && !most(&lines, starts_with_empty_column) {
        return Delimiter::BLANKS;
    }
    if most(&lines, is_pair_with_data) {
        return Delimiter::BLANKS;
    }
    let split = |delimiter: Delimiter| {
        // A tab at the end of a line is padding more often than an empty field.
        let is_split = |line: &&Line| {
            let mut fields = Fields::new(line.text.trim_ascii(), delimiter);
            // In `"a, b" "c"` the quotes say that the comma parts nothing.
            let is_quoted = || {
                Fields::new(line.text, Delimiter::BLANKS)
                    .next()
                    .is_some_and(|it| it.contains(&delimiter.0) && !it.contains(&b'"'))
            };
            fields.nth(1).is_some() && !(fields.has_stray_quote && is_quoted())
        };
        lines.iter().filter(is_split).count()
    };
    // Titles and empty rows tell nothing, and may be most of a short file.
    let is_telling = |line: &&Line| {
        words(line.text).nth(1).is_some() || line.text.iter().any(|byte| b",;|".contains(byte))
    };
    let telling = lines
        .iter()
        .filter(is_telling)
        .filter(|line| line.text.iter().any(u8::is_ascii_alphanumeric))
        .count();
    let counts = PUNCTUATION.map(|delimiter| (delimiter, split(delimiter)));
    match counts.into_iter().rev().max_by_key(|&(_, count)| count) {
        Some((Delimiter::TAB, _)) if is_aligned_by_tabs(&lines) => Delimiter::BLANKS,
        Some((delimiter, count)) if count > 0 && 2 * count >= telling => delimiter,
        _ => Delimiter::BLANKS,
    }
}

fn starts_with_whole_numbers(line: &Line, delimiter: Delimiter) -> bool {
    Fields::new(line.text, delimiter).take(2).filter(|it| number_in(it).is_some()).count() == 2
}

/// An empty first field is an empty column, which the header counts too.
fn starts_with_empty_column(line: &Line) -> bool {
    line.text.starts_with(b"\t")
        && starts_with_whole_numbers(&Line::new(0, line.text.trim_ascii()), Delimiter::TAB)
}

/// Two names and then a dictionary, as NetworkX writes, or a weight with a decimal comma.
fn is_pair_with_data(line: &Line) -> bool {
    let mut words = Fields::new(line.text, Delimiter::BLANKS);
    let has_plain_ids = words.by_ref().take(2).all(|id| !id.ends_with(b",") && !id.contains(&b';'));
    let Some(third) = words.next() else { return false };
    let has_dictionary = third.starts_with(b"{") || words.any(|word| word.starts_with(b"{"));
    let is_dictionary = has_dictionary && line.text.trim_ascii().ends_with(b"}");
    let before_data = line.text.split(|&byte| byte == b'{').next().unwrap_or_default();
    let has_plain_ids = has_plain_ids && !(is_dictionary && before_data.ends_with(b","));
    let commas = line.text.iter().filter(|&&byte| byte == b',').count();
    let is_weight = third.contains(&b',') && commas == 1 && is_numeric(&decode(&third));
    has_plain_ids && !line.text.contains(&b'\t') && (is_dictionary || is_weight)
}

/// Runs of tabs that line names up, as opposed to empty fields.
fn is_aligned_by_tabs(lines: &[Line]) -> bool {
    let has_gap = |line: &Line| {
        let row = Row::new(Line::new(0, line.text.trim_ascii()), Delimiter::TAB);
        row.field(1).is_empty() && row.filled().count() >= 2
    };
    most(lines, has_gap) && !lines.iter().any(|line| line.text.trim_ascii().contains(&b' '))
}
