//! The genetic algorithms and the default search of lotstream.
