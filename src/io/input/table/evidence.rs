//! What the values of a table say about its columns. The two ends of an edge share their values and
//! avoid each other within a row. A time, a layer, a relation or a row number does neither.

use std::collections::{HashMap, HashSet};

use crate::io::input::text::{Row, is_missing, is_numeric};

/// Ends stand near the start of a row, and the pairs to weigh grow with the square of this.
const MAX_COLUMNS: usize = 12;
/// Two columns with this share of their values in common hold one kind of thing.
pub(super) const SHARED: f64 = 0.25;
/// Where chance would give this many rows with both values equal, having none is no accident.
const TELLING_LOOPS: f64 = 3.0;
/// Fewer rows than this rise, repeat or span a range by chance.
pub(super) const TELLING_ROWS: usize = 8;

#[derive(Default)]
struct Values<'a> {
    counts: HashMap<&'a str, u32>,
    filled: usize,
    /// The values that are numbers, in the order of the rows.
    numbers: Vec<f64>,
}

impl Values<'_> {
    fn is_numeric(&self) -> bool {
        2 * self.numbers.len() > self.filled
    }

    fn is_counter(&self) -> bool {
        self.numbers.len() >= TELLING_ROWS && self.numbers.is_sorted_by(|a, b| a < b)
    }

    fn highest(&self) -> f64 {
        self.numbers.iter().copied().fold(f64::MIN, f64::max)
    }

    fn lowest(&self) -> f64 {
        self.numbers.iter().copied().fold(f64::MAX, f64::min)
    }
}

/// How two columns go together.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pair {
    /// The values in both, as a share of those in either.
    pub shared: f64,
    values: usize,
    /// The rows in which the two are equal, and how many chance would give.
    loops: usize,
    chance_loops: f64,
    /// The different pairs of values, as a share of the rows.
    pub variety: f64,
}

impl Pair {
    fn avoids_loops(&self) -> bool {
        self.loops == 0 && self.chance_loops >= TELLING_LOOPS
    }
}

/// What the values say against the columns that would be read by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Keep([usize; 2]),
    /// These may be the ends, but the values do not settle it.
    Unclear([usize; 2]),
    Switch([usize; 2]),
}

pub(super) struct Evidence<'a> {
    rows: &'a [Row],
    columns: Vec<Values<'a>>,
}

impl<'a> Evidence<'a> {
    pub fn new(rows: &'a [Row]) -> Self {
        let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0).min(MAX_COLUMNS);
        let values = |column: usize| {
            let mut values = Values::default();
            for field in rows
                .iter()
                .map(|row| row.field(column))
                .filter(|it| !it.is_empty() && !is_missing(it))
            {
                *values.counts.entry(field).or_default() += 1;
                values.filled += 1;
                let number = field.replacen(',', ".", 1).parse::<f64>().ok();
                values.numbers.extend(number.filter(|_| is_numeric(field)));
            }
            values
        };
        Self { rows, columns: (0..width).map(values).collect() }
    }

    pub fn pair(&self, [a, b]: [usize; 2]) -> Pair {
        let Some((first, second)) = self.columns.get(a).zip(self.columns.get(b)) else {
            return Pair::default();
        };
        let both = first.counts.iter().filter_map(|(id, n)| Some(n * second.counts.get(id)?));
        let (common, meetings) = both.fold((0, 0.0), |(ids, sum), n| (ids + 1, sum + f64::from(n)));
        let values = first.counts.len() + second.counts.len() - common;
        let pairs = || self.rows.iter().map(|row| (row.field(a), row.field(b)));
        let rows = self.rows.len().max(1) as f64;
        Pair {
            shared: common as f64 / values.max(1) as f64,
            values,
            loops: pairs().filter(|(from, to)| from == to && !from.is_empty()).count(),
            chance_loops: meetings / rows,
            variety: pairs().collect::<HashSet<_>>().len() as f64 / rows,
        }
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(Values::is_numeric)
    }

    pub fn distinct(&self, column: usize) -> usize {
        self.columns.get(column).map_or(0, |values| values.counts.len())
    }

    /// Whether enough rows have a value there, and few are fractions.
    pub fn could_be_end(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(|values| {
            let fractions = values.numbers.iter().filter(|number| number.fract() != 0.0).count();
            let share = if values.is_numeric() { 2 } else { 10 };
            share * values.filled >= self.rows.len() && 10 * fractions <= values.filled
        })
    }

    /// Whether both columns hold many numbers from much the same range. The first rows of a large graph
    /// can show no more than that.
    pub fn span_alike(&self, columns: [usize; 2]) -> bool {
        self.overlap(columns)[1] >= 0.8
    }

    /// Whether the range of one lies within that of the other, as in the first rows of a sorted list.
    pub fn are_nested(&self, columns: [usize; 2]) -> bool {
        self.overlap(columns)[0] >= 0.8
    }

    /// What two ranges have in common, as a share of the narrower and of both. Few values have no range.
    fn overlap(&self, columns: [usize; 2]) -> [f64; 2] {
        let is_varied = |it: &&Values| it.is_numeric() && it.counts.len() >= 2 * TELLING_ROWS;
        let [Some(a), Some(b)] = columns.map(|column| self.columns.get(column).filter(is_varied))
        else {
            return [0.0; 2];
        };
        let common = a.highest().min(b.highest()) - a.lowest().max(b.lowest());
        let widths = [a, b].map(|it| it.highest() - it.lowest());
        let is_large = a.counts.len().max(b.counts.len()) >= 64 * TELLING_ROWS;
        [widths[0].min(widths[1]), widths[0] + widths[1] - common]
            .map(|width| f64::from(is_large) * common / width)
    }

    /// Whether the columns hold years, dates or epoch times, of which the second is never the earlier.
    pub fn is_period(&self, [a, b]: [usize; 2]) -> bool {
        let is_date = |field: &str| match field.parse::<f64>() {
            Ok(number) => (1000.0..2200.0).contains(&number) || number >= 1e9,
            Err(_) => {
                field.starts_with(|c: char| c.is_ascii_digit()) && field.contains(['-', '/', ':'])
            }
        };
        self.rows.iter().map(|row| (row.field(a), row.field(b))).all(|(from, to)| {
            is_date(from) && (to.is_empty() || is_date(to) && (from <= to || !is_numeric(from)))
        })
    }

    /// Whether the columns are equal about as often as chance would have it, as two numberings are.
    pub fn meet_by_chance(&self, columns: [usize; 2]) -> bool {
        let Pair { loops, chance_loops, .. } = self.pair(columns);
        chance_loops >= TELLING_LOOPS
            && (chance_loops / 3.0..=3.0 * chance_loops).contains(&(loops as f64))
    }

    /// The pair, other than `default`, that shares most. Of several nearly as good, it is the first.
    pub fn best_rival(&self, default: [usize; 2]) -> Option<([usize; 2], Pair)> {
        // Columns of types or flags share all their values too, but have few.
        let least_values = (self.distinct(default[0]).min(self.distinct(default[1])) / 2).max(3);
        let is_free =
            |&column: &usize| self.could_be_end(column) && !self.columns[column].is_counter();
        let ends = || (0..self.columns.len()).filter(is_free);
        let pairs = ends().flat_map(|a| ends().filter(move |&b| b > a).map(move |b| [a, b]));
        let rivals = pairs.filter(|&pair| pair != default).map(|pair| (pair, self.pair(pair)));
        let is_sound = |&([a, b], it): &([usize; 2], Pair)| {
            // What stands between two ends is a relation, with few values, or is of another kind.
            let is_relation = |column| {
                2 * self.distinct(column) <= it.values
                    || self.is_numeric(column) != self.is_numeric(a)
            };
            let passes_default = a == default[0] && b > default[1];
            it.values >= least_values
                && 2 * it.loops < self.rows.len()
                && (!passes_default || !self.is_numeric(a) || is_relation(default[1]))
        };
        let rivals: Vec<_> = rivals.filter(is_sound).collect();
        let most = rivals.iter().map(|(_, pair)| pair.shared).fold(0.0, f64::max);
        let by_range = |test: fn(&Self, [usize; 2]) -> bool| {
            rivals.iter().find(|(columns, _)| most < SHARED && test(self, *columns))
        };
        let by_values = || rivals.iter().find(|(_, pair)| most > 0.0 && pair.shared >= 0.8 * most);
        by_range(Self::span_alike)
            .or_else(|| by_range(Self::are_nested))
            .or_else(by_values)
            .copied()
    }

    /// `is_named_otherwise` says that the header calls one of the `default` columns a time or the like.
    pub fn judge(&self, default: [usize; 2], is_named_otherwise: bool) -> Verdict {
        let (own, Some((columns, rival))) = (self.pair(default), self.best_rival(default)) else {
            return Verdict::Keep(default);
        };
        let is_text = !self.is_numeric(columns[0]);
        // Names do not meet by chance, as numbers do.
        if is_text && own.shared == 0.0 && rival.shared > 0.0 {
            return Verdict::Switch(columns);
        }
        let mut left_out = default.into_iter().filter(|column| !columns.contains(column));
        let (is_apart, is_foreign) =
            (left_out.clone().count() == 2, left_out.any(|it| self.is_foreign(it, columns)));
        let spans_better = (self.span_alike(columns) && !self.span_alike(default))
            || (self.are_nested(columns)
                && !self.are_nested(default)
                && (is_foreign || own.shared == 0.0));
        let shares_more = rival.shared > 1.2 * own.shared && rival.shared >= SHARED / 2.0;
        // Row numbers take in the ids of a sparse graph, and so share as much as its ends do.
        let follows_counter = self.columns.get(default[0]).is_some_and(Values::is_counter)
            && ((rival.loops == 0 && rival.shared >= SHARED.max(0.6 * own.shared))
                || (self.are_nested(columns) && own.loops > 0));
        if own.avoids_loops() || !(shares_more || spans_better || follows_counter) {
            return Verdict::Keep(default);
        }
        let repeats = own.variety <= 0.75 && rival.variety > 1.2 * own.variety;
        let faults = [
            is_named_otherwise,
            is_foreign,
            repeats,
            own.shared < rival.shared / 4.0,
            own.loops > 0 && rival.loops == 0,
            rival.avoids_loops(),
        ];
        // Only the ends of a simple graph never repeat a pair and never meet, although they share ids.
        let is_simple = own.variety == 1.0
            && own.loops == 0
            && !is_foreign
            && !follows_counter
            && !is_named_otherwise;
        // Two weights can share their values by chance, but then they also meet in some rows.
        let is_sure = match is_apart && !is_text {
            true => is_named_otherwise || rival.avoids_loops(),
            false => is_named_otherwise || is_foreign || repeats || rival.loops == 0,
        };
        match faults.into_iter().filter(|&fault| fault).count()
            + usize::from(spans_better && is_foreign)
        {
            0 if !spans_better => Verdict::Keep(default),
            2.. if is_sure => Verdict::Switch(columns),
            _ if (is_apart && rival.loops > 0) || is_simple => Verdict::Keep(default),
            _ if rival.shared >= 2.0 * SHARED || spans_better || follows_counter => {
                Verdict::Unclear(columns)
            }
            _ => Verdict::Keep(default),
        }
    }

    /// Whether `column` counts the rows, or holds another kind of value than `ends` do.
    fn is_foreign(&self, column: usize, ends: [usize; 2]) -> bool {
        let Some(values) = self.columns.get(column) else { return true };
        let highest = ends.map(|end| self.columns[end].highest()).into_iter().fold(1.0, f64::max);
        let is_counter = values.is_counter() && !ends.contains(&0);
        let is_late = values.highest() > 10.0 * highest && values.numbers.is_sorted();
        !self.could_be_end(column)
            || values.is_numeric() != self.is_numeric(ends[0])
            || (values.is_numeric() && (is_counter || is_late || values.lowest() > 100.0 * highest))
    }
}
