//! Numbers as people write them: with a decimal point or comma, and with their digits in groups.

const MARKS: [char; 2] = ['.', ','];

/// How one column spells its numbers.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    /// The decimal mark, if the column shows it.
    mark: Option<char>,
}

impl Spelling {
    /// Files with semicolons come from places where the comma is the decimal mark.
    pub fn of<'a>(values: impl Iterator<Item = &'a str> + Clone, has_semicolons: bool) -> Self {
        let shows = |mark| {
            values
                .clone()
                .any(|it| MARKS.map(|m| parse(it, m).is_some()) == MARKS.map(|m| m == mark))
        };
        let has = |mark| values.clone().any(|it| it.contains(mark));
        let mark = match (shows('.'), shows(',')) {
            (true, true) => None,
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ if has(',') => has_semicolons.then_some(',').filter(|_| !has('.')),
            // Beside `950`, such a file may mean twelve hundred by `1.200`.
            _ => Some('.').filter(|_| !has_semicolons || values.clone().all(|it| it.contains('.'))),
        };
        Self { mark }
    }

    /// `None` if `text` is no number, or could be two.
    pub fn read(self, text: &str) -> Option<f64> {
        match (self.mark, MARKS.map(|mark| parse(text, mark))) {
            (Some(mark), [point, comma]) => {
                if mark == '.' {
                    point
                } else {
                    comma
                }
            }
            (None, [Some(point), Some(comma)]) => (point == comma).then_some(point),
            (None, [point, comma]) => point.or(comma),
        }
    }
}

fn parse(text: &str, mark: char) -> Option<f64> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse().ok();
    }
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let groups = Vec::from_iter(whole.split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '’']));
    let is_grouped = matches!(groups[0].as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3)
        && groups[1..].iter().all(|group| group.len() == 3);
    let point = if text.contains(mark) { "." } else { "" };
    (groups.len() == 1 || is_grouped).then(|| (groups.concat() + point + fraction).parse().ok())?
}
