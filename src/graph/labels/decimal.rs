//! Numbers in their plain decimal spelling.

/// The number whose plain spelling is `text`, so neither `007` nor `+7`.
pub(crate) fn parse_decimal(text: &str) -> Option<u64> {
    match text.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] => text.parse().ok(),
        _ => None,
    }
}

#[inline(always)]
pub(crate) fn push_decimal(text: &mut Vec<u8>, number: u64) {
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::mix;

    #[test]
    fn numbers_are_spelled_as_the_standard_library_spells_them() {
        let powers = (0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]);
        let scattered = (0..20_000).map(|index| mix(index) >> (index % 64));
        for number in (0..20_000).chain(powers).chain(scattered).chain([u64::MAX]) {
            let mut text = Vec::new();
            push_decimal(&mut text, number);
            assert_eq!(text, number.to_string().as_bytes());
            assert_eq!(parse_decimal(&number.to_string()), Some(number));
        }
        for name in ["", "007", "+7", "-7", "7.0", "18446744073709551616"] {
            assert_eq!(parse_decimal(name), None);
        }
    }
}
