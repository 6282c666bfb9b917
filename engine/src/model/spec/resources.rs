//! Operators, tools and fixtures.

use crate::model::clock::Moment;

/// A pool of operators, tools or fixtures that are all alike.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResourceSpec {
    /// Unique among the resources.
    pub name: String,
    /// How many there are.
    pub count: u32,
    /// The name of their calendar. Without one they are always there.
    pub calendar: Option<String>,
    /// When all of them are away, from and to.
    pub down: Vec<(Moment, Moment)>,
}

impl ResourceSpec {
    /// One that is always there.
    pub fn new(name: impl Into<String>) -> Self {
        ResourceSpec { name: name.into(), count: 1, calendar: None, down: Vec::new() }
    }
}

/// What an operation needs of a resource.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NeedSpec {
    /// The resource's name.
    pub resource: String,
    /// How much of it, to six decimals. At 0.5, one person can tend two machines.
    pub count: f64,
    /// For which part of the operation.
    pub during: During,
    /// Other resources that serve as well, and are taken in this order when the first is not free.
    pub alternatives: Vec<String>,
}

impl NeedSpec {
    /// One, for the whole operation.
    pub fn new(resource: impl Into<String>) -> Self {
        NeedSpec { resource: resource.into(), count: 1.0, during: During::All, alternatives: Vec::new() }
    }

    /// The resource, and then its alternatives.
    pub(crate) fn options(&self) -> impl Iterator<Item = &str> + Clone {
        std::iter::once(&self.resource).chain(&self.alternatives).map(String::as_str)
    }
}

/// The part of an operation for which it needs a resource.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum During {
    /// From the beginning of its setup to the end of its run.
    #[default]
    All,
    /// Its setup, if it has one.
    Setup,
    /// Its run.
    Run,
}
