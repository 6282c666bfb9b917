//! The end-to-end tests, as one program so that they link once.

mod bad_input;
mod benchmark_files;
mod browser;
mod brute_force;
mod checker;
mod commands;
mod core_model;
mod damaged_files;
mod documentation;
mod due_dates;
mod extending;
mod formulas;
mod imports;
mod limits;
mod optimizers;
mod outputs;
mod plant;
mod properties;
mod real_shops;
mod reference;
mod rules;
mod spreadsheets;
mod stored_files;
mod studies;
mod support;
mod theory;
