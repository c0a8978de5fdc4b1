//! A method with its variants, under one name.

use std::fmt;
use std::str::FromStr;

use super::{Method, Settings};
use crate::base::error::{Error, Result};

/// A method in a comparison. It parses from `ci`, `degree+static`, `ci+reinsert` or
/// `minsum+no-reinsert+reorder`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contender {
    /// How the set is found.
    pub method: Method,
    /// Overrides [`Settings::reinsert`].
    pub reinsert: Option<bool>,
    /// Turns [`Settings::reorder`] on.
    pub reorder: bool,
    /// Turns [`Settings::static_scores`] on.
    pub static_scores: bool,
}

impl Contender {
    /// Whether it puts nodes back, if its method by itself does otherwise.
    pub(crate) fn unusual_reinsertion(self) -> Option<bool> {
        let usual = Settings { method: self.method, ..Settings::default() }.reinserts();
        self.reinsert.filter(|&reinsert| reinsert != usual)
    }

    /// The same with those variants of `shared` that its method has.
    pub(crate) fn with_variants_of(self, shared: &Settings) -> Self {
        let is_baseline = !matches!(self.method, Method::Auto | Method::Order);
        let whole = Self {
            reinsert: self.reinsert.or(shared.reinsert.filter(|_| is_baseline)),
            reorder: (self.reorder || shared.reorder) && is_baseline,
            static_scores: self.static_scores
                || shared.static_scores && self.method.can_be_static(),
            ..self
        };
        Self { reinsert: whole.unusual_reinsertion(), ..whole }
    }

    /// Makes `settings` run it.
    pub(crate) fn enter(self, settings: &mut Settings) {
        (settings.method, settings.reinsert) = (self.method, self.reinsert);
        (settings.reorder, settings.static_scores) = (self.reorder, self.static_scores);
    }
}

impl From<&Settings> for Contender {
    fn from(settings: &Settings) -> Self {
        Self::from(settings.method).with_variants_of(settings)
    }
}

impl From<Method> for Contender {
    fn from(method: Method) -> Self {
        Self { method, reinsert: None, reorder: false, static_scores: false }
    }
}

impl FromStr for Contender {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = text.trim().split('+');
        let mut contender = Self::from(parts.next().unwrap_or_default().parse::<Method>()?);
        for variant in parts {
            match variant {
                "reinsert" => contender.reinsert = Some(true),
                "no-reinsert" => contender.reinsert = Some(false),
                "static" if contender.method.can_be_static() => contender.static_scores = true,
                "static" => {
                    return Err(Error::input(
                        "only degree, betweenness, pagerank and kcore can be static",
                    ));
                }
                "reorder" => contender.reorder = true,
                _ => {
                    return Err(Error::input(
                        "only +static, +reinsert, +no-reinsert or +reorder can follow a method",
                    ));
                }
            }
        }
        match (contender.method, contender.reinsert, contender.reorder) {
            (Method::Auto, Some(false), _) => Err(Error::input("auto always reinserts")),
            (Method::Order, Some(true), _) => Err(Error::input("order never reinserts")),
            (Method::Auto | Method::Order, _, true) => {
                Err(Error::input("auto and order already choose the best order they can find"))
            }
            _ => Ok(contender),
        }
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reinsertion = match self.unusual_reinsertion() {
            None => "",
            Some(true) => "+reinsert",
            Some(false) => "+no-reinsert",
        };
        let scores = if self.static_scores { "+static" } else { "" };
        write!(
            out,
            "{}{scores}{reinsertion}{}",
            self.method,
            if self.reorder { "+reorder" } else { "" }
        )
    }
}
