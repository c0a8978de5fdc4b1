use super::axis::Axis;
use super::layout::{self, Edge, squared_distance};
use super::{font, title};
use crate::testing;

fn labels(axis: &Axis) -> String {
    axis.ticks().into_iter().filter_map(|tick| tick.label).collect::<Vec<_>>().join(" ")
}

#[test]
fn ticks_are_round_numbers_at_any_size() {
    assert_eq!(labels(&Axis::linear("", 100.0)), "0 20 40 60 80 100");
    assert_eq!(labels(&Axis::linear("", 4.92)), "0 1 2 3 4 5");
    assert_eq!(labels(&Axis::linear("", 0.00007)), "0 0.00002 0.00004 0.00006");
    assert_eq!(labels(&Axis::log("", 0.02, 100.0)), "0.1 1 10 100");
    assert_eq!(labels(&Axis::log("", 1.0, 49.0)), "1 2 5 10 20 50");
    assert_eq!(labels(&Axis::log("", 1.0, 1000.0)), "1 10 100 1,000");
    assert_eq!(labels(&Axis::log("", 1.0, 2e9)), "1 1,000 1,000,000 1,000,000,000");
}

#[test]
fn the_font_has_three_alphabets_and_says_what_it_lacks() {
    let known = "Łódź Erdős–Rényi İğneada Việt Δίκτυο Сеть Київ γ ≤ 2 × ℓ □ …";
    assert_eq!(font::missing(known.chars()), None);
    assert_eq!(font::missing("a网a网".chars()).unwrap(), "'网' (U+7F51)");
    assert!(font::missing("רשתות".chars()).unwrap().ends_with("and 1 more"));
    assert_eq!(title::tidied(" Re\u{301}nyi\n\u{0}"), "Rényi \u{fffd}");
}

#[test]
fn a_long_title_keeps_every_letter_inside_the_figure() {
    for text in ["W".repeat(300), "some words ".repeat(25).trim().into()] {
        let (marks, _) = title::marks(&text);
        let lines: Vec<_> = marks.iter().filter_map(|mark| mark.text()).collect();
        assert!(lines.iter().all(|line| font::width(line, 12.0) < super::WIDTH));
        assert_eq!(lines.join(if text.contains(' ') { " " } else { "" }), text);
    }
}

/// A folded lattice would bring distant nodes together.
#[test]
fn a_lattice_is_laid_flat_and_other_components_keep_clear_of_it() {
    const SIDE: u32 = 20;
    let nodes = SIDE * SIDE;
    let across = (0..nodes).filter(|node| node % SIDE > 0).map(|node| [node - 1, node]);
    let down = (SIDE..nodes).map(|node| [node - SIDE, node]);
    let star = (1..30).map(|leaf| [nodes, nodes + leaf]);
    let edges: Vec<Edge> = across.chain(down).chain(star).collect();
    let places = layout::place(&testing::context(), nodes as usize + 40, &edges).unwrap();
    for a in 0..nodes {
        let distance = |b: u32| squared_distance(places[a as usize], places[b as usize]);
        let others = (0..places.len() as u32).filter(|&b| b != a);
        let b = others.min_by(|&b, &c| distance(b).total_cmp(&distance(c))).unwrap();
        assert!(edges.contains(&[a.min(b), a.max(b)]), "{b} is nearest to {a}");
    }
}

#[test]
fn long_ids_are_shortened_so_that_they_still_differ() {
    let page =
        |host: &str, name: &str| format!("https://www.{host}.org/wiki/some/long/folder/{name}");
    let ids = [
        page("a", "Paris"),
        page("a", "Parma"),
        page("b", "Paris"),
        "x".repeat(50) + "1 of a kind",
        "x".repeat(50) + "2",
    ];
    let names = super::short_ids::shortened(&ids.each_ref().map(String::as_str));
    assert_eq!(
        std::collections::HashSet::<&String>::from_iter(&names).len(),
        ids.len(),
        "{names:?}"
    );
    assert!(
        names[1].ends_with("/Parma") && names.iter().all(|name| name.chars().count() <= 22),
        "{names:?}"
    );
}
