//! Parsers for flag values.

use std::time::Duration;

use fundu::{CustomDurationParser, CustomTimeUnit, SaturatingInto, TimeUnit};

const TIME_UNITS: [CustomTimeUnit; 5] = [
    CustomTimeUnit::with_default(TimeUnit::MilliSecond, &["ms"]),
    CustomTimeUnit::with_default(TimeUnit::Second, &["s"]),
    CustomTimeUnit::with_default(TimeUnit::Minute, &["m", "min"]),
    CustomTimeUnit::with_default(TimeUnit::Hour, &["h"]),
    CustomTimeUnit::with_default(TimeUnit::Day, &["d"]),
];

pub(super) fn parse_bytes(text: &str) -> Result<u64, String> {
    // The parser wants a digit before a decimal point.
    let text = text.trim().trim_start_matches('+');
    let text = if text.starts_with('.') { format!("0{text}") } else { text.to_owned() };
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| "expected a size such as 512M or 2G".into())
}

pub(super) fn parse_duration(text: &str) -> Result<Duration, String> {
    const A_CENTURY: Duration = Duration::from_secs(3_200_000_000);
    let parser = CustomDurationParser::builder().time_units(&TIME_UNITS);
    let parser = parser.allow_time_unit_delimiter().disable_infinity().build();
    let time = parser.parse(&text.trim().to_ascii_lowercase());
    time.map(|time| A_CENTURY.min(time.saturating_into()))
        .map_err(|_| "expected a time such as 90s, 30m or 8h".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary_and_times_have_units() {
        assert_eq!(parse_bytes("2G"), Ok(2 << 30));
        assert_eq!(parse_bytes("1.5 MiB"), Ok(3 << 19));
        assert_eq!(parse_duration("8h"), Ok(Duration::from_secs(8 * 3600)));
        assert_eq!(["1e3", ".5k", "512mb"].map(parse_bytes), [Ok(1000), Ok(512), Ok(512 << 20)]);
        for (text, milliseconds) in
            [("90", 90_000), (".3s", 300), ("1.5 MIN", 90_000), ("2M", 120_000), ("1e2ms", 100)]
        {
            assert_eq!(parse_duration(text), Ok(Duration::from_millis(milliseconds)), "{text}");
        }
        for wrong in ["", "G", "-1", "2X", "inf", "nan"] {
            assert!(parse_bytes(wrong).is_err() && parse_duration(wrong).is_err(), "{wrong}");
        }
    }
}
