//! Reads, writes and generates the scenarios of lotstream.
