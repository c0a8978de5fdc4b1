//! The names by which the command line, Python and work directories know each choice.

use std::fmt;
use std::str::FromStr;

use super::{Effort, InstructionSet, Method, TreeBreaker};
use crate::base::error::{Error, Result};
use crate::problem::Objective;

macro_rules! named {
    ($choice:ty: $($variant:ident $name:literal),*) => {
        impl fmt::Display for $choice {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $name),* })
            }
        }

        impl FromStr for $choice {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text.to_ascii_lowercase().as_str() {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(Error::input(format!("'{text}' is not one of {}", [$($name),*].join(", ")))),
                }
            }
        }
    };
}

named!(Effort: Fast "fast", Default "default", Thorough "thorough");
named!(Objective: Largest "largest", Pairs "pairs");
named!(TreeBreaker: Optimal "optimal", Greedy "greedy");
named!(InstructionSet: Portable "portable", Avx2 "avx2", Avx512 "avx512");
named!(
    Method: Auto "auto", MinSum "minsum", CoreHd "corehd", Degree "degree",
    CollectiveInfluence "ci", Eigenvector "eigenvector",
    Betweenness "betweenness", PageRank "pagerank", KCore "kcore", Random "random",
    PaperAnnealing "paper-annealing", Order "order"
);

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::*;

    fn agrees<T: clap::ValueEnum + fmt::Display + FromStr + PartialEq>() {
        for choice in T::value_variants() {
            let name = choice.to_possible_value().unwrap().get_name().to_owned();
            assert_eq!(choice.to_string(), name);
            assert!(name.to_uppercase().parse::<T>().is_ok_and(|parsed| parsed == *choice));
        }
    }

    #[test]
    fn the_names_are_those_of_the_flags() {
        agrees::<Effort>();
        agrees::<TreeBreaker>();
        agrees::<InstructionSet>();
        agrees::<Method>();
        agrees::<Objective>();
    }
}
