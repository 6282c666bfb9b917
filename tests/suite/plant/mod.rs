//! Shops that are already running, and those with people, ovens, buffers and limits on waiting.

mod properties;
