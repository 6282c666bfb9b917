//! The tables, snapshots, JSON, spreadsheets, charts and HTML pages of lotstream.
