//! The best use of a budget, in memory. docs/budget.md gives the method and the reasons for it.

mod blend;
mod rounds;
#[cfg(test)]
mod tests;
mod undercut;
mod zone;

pub(crate) use rounds::Spender;
pub(crate) use undercut::undercut;
pub(crate) use zone::Zone;
