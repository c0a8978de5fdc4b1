//! Ids that are short enough for a drawing, and can still be told apart.

use std::collections::HashMap;

use crate::analysis::report::text::printable;

/// The first keeps an id within about a quarter of the width. The others are for ids that would look
/// the same.
const LENGTHS: [usize; 3] = [20, 32, 60];

pub(super) fn shortened(ids: &[&str]) -> Vec<String> {
    let letters: Vec<Vec<char>> =
        ids.iter().map(|id| printable(id, usize::MAX).chars().collect()).collect();
    let shared = |own: &Vec<char>| {
        let others = letters.iter().filter(|&other| other != own);
        others
            .map(|other| own.iter().zip(other).take_while(|(a, b)| a == b).count())
            .max()
            .unwrap_or(0)
    };
    let mut names = vec![String::new(); ids.len()];
    for length in LENGTHS {
        let mut uses = HashMap::<String, usize>::new();
        names.iter().for_each(|name| *uses.entry(name.clone()).or_default() += 1);
        for (name, own) in
            names.iter_mut().zip(&letters).filter(|(name, _)| name.is_empty() || uses[&**name] > 1)
        {
            *name = excerpt(own, shared(own), length);
        }
    }
    names
}

/// `length` of the `letters`, among them the one after those that are `shared` with another id.
fn excerpt(letters: &[char], shared: usize, length: usize) -> String {
    let is_address = letters.windows(3).any(|three| three == [':', '/', '/']);
    // What an address stands for is at its end, and the start of any other id says most.
    let end = if is_address && shared + length >= letters.len() {
        letters.len()
    } else {
        (shared + length / 2).max(length).min(letters.len())
    };
    let start = end.saturating_sub(length);
    let dots = |is_cut: bool| if is_cut { "…" } else { "" };
    format!(
        "{}{}{}",
        dots(start > 0),
        String::from_iter(&letters[start..end]),
        dots(end < letters.len())
    )
}
