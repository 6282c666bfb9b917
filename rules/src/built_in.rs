//! The registry that every program starts from.

use crate::registry::Registry;
use crate::{dispatch, routing};

impl Registry {
    /// All built-in rules.
    pub fn new() -> Registry {
        let mut registry = Registry::empty();
        dispatch::register(&mut registry);
        routing::register(&mut registry);
        registry
    }
}

impl Default for Registry {
    fn default() -> Registry {
        Registry::new()
    }
}
