//! A folder whose files are the sheets of a workbook.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::cells::{Sheet, workbook};
use super::findings::{Findings, the};
use super::schema::{Mapping, Role};
use super::sniff::sheet_of_text;
use crate::encoding::decode;
use crate::error::Flaw;
use crate::file::{self, too_large};
use crate::format::is_workbook;
use crate::scenario::MAX_BYTES;

/// A folder with more is not that of one plant.
const MOST_TABLES: usize = 100;

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn stated_role(path: &Path) -> Option<Role> {
    Role::of_export(&path.file_stem()?.to_string_lossy())
}

/// Whether a file of this name is read with its folder. Workbooks and plain texts are kept there
/// for many reasons, so they need the name of a sheet.
pub fn is_table_of_folder(path: &Path) -> bool {
    // Spreadsheet programs and macOS leave such files beside the real ones.
    let is_shadow = name_of(path).starts_with(['.', '~']);
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        _ if is_shadow => false,
        "csv" | "tsv" => true,
        "txt" | "xlsx" | "xlsm" | "xls" | "ods" => stated_role(path).is_some(),
        _ => false,
    }
}

/// The files that are read with a folder, by name.
///
/// # Errors
/// If the folder cannot be listed.
pub fn tables_of_folder(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    // A link that leads nowhere stays, so that it is reported. A pipe would never end.
    paths.retain(|path| is_table_of_folder(path) && (path.is_file() || !path.exists()));
    paths.sort();
    Ok(paths)
}

pub(super) fn sheets(folder: &Path, encoding: Option<&str>, mapping: &Mapping, findings: &mut Findings) -> Vec<Sheet> {
    let paths = match within_limits(folder) {
        Ok(paths) => paths,
        Err(flaw) => {
            findings.flaws.push(flaw);
            return Vec::new();
        }
    };
    let mut sheets = Vec::new();
    for (path, title) in paths.iter().zip(titles(&paths)) {
        let name = name_of(path);
        let role = mapping.role(&name).or_else(|| Role::of_export(&title));
        match sheet(path, role, encoding, mapping, findings) {
            // An export that failed must not pass for a plant with no stock or no components.
            Ok(sheet) if sheet.rows.is_empty() && role.is_some() => {
                findings.flag(name, "the file is empty", "export it again, or delete it if there is nothing to list");
            }
            Ok(sheet) => sheets.push(Sheet { name, file_title: Some(title), ..sheet }),
            Err(flaw) => findings.flaws.push(flaw.within(&name)),
        }
    }
    sheets
}

/// A spreadsheet program saves sheets as `plant-Orders.csv` and `plant-Stock.csv`. A beginning counts
/// for nothing if it stands before the names of two different sheets, as `safety` in `safety stock` does not.
fn titles(paths: &[PathBuf]) -> Vec<String> {
    let stems: Vec<_> = paths.iter().map(|path| path.file_stem().unwrap_or_default().to_string_lossy()).collect();
    let is_shared = |beginning: &str| {
        let roles: FxHashSet<Role> =
            stems.iter().filter_map(|stem| Role::of_export(stem.strip_prefix(beginning)?)).collect();
        roles.len() > 1
    };
    let title = |stem: &str| {
        let mut cuts = stem.match_indices(['-', '_', ' ', '.']).map(|(at, _)| stem.split_at(at + 1));
        let cut = cuts.find(|(beginning, rest)| Role::of_export(rest).is_some() && is_shared(beginning));
        cut.map_or(stem, |(_, rest)| rest).to_owned()
    };
    stems.iter().map(|stem| if Role::of_export(stem).is_some() { stem.to_string() } else { title(stem) }).collect()
}

fn within_limits(folder: &Path) -> Result<Vec<PathBuf>, Flaw> {
    let paths = tables_of_folder(folder).map_err(|error| file::unreadable(&error))?;
    let bytes: u64 = paths.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum();
    if paths.is_empty() {
        let remedy =
            "name a file, or a folder with orders.csv and routing.csv; `lotstream new plant/ --orders` writes one";
        Err(Flaw::new("", "this folder has no CSV files", remedy))
    } else if paths.len() > MOST_TABLES {
        let cause = format!("this folder has more tables than the limit of {MOST_TABLES}");
        Err(Flaw::new("", cause, "give the files of one plant a folder of their own"))
    } else if bytes > MAX_BYTES {
        Err(too_large())
    } else {
        Ok(paths)
    }
}

fn sheet(
    path: &Path,
    role: Option<Role>,
    encoding: Option<&str>,
    mapping: &Mapping,
    findings: &mut Findings,
) -> Result<Sheet, Flaw> {
    let name = name_of(path);
    let bytes = file::bytes(path)?;
    if is_workbook(&bytes) {
        let workbook = workbook::read(&bytes)?;
        let mut filled = workbook.sheets.into_iter().filter(|sheet| !sheet.rows.is_empty());
        let first = filled.next().unwrap_or_default();
        let others: Vec<String> = filled.map(|sheet| sheet.name).chain(workbook.hidden).collect();
        if !others.is_empty() {
            findings.note(format!("read only the first sheet of `{name}`, and ignored {}", the("sheet", &others)));
        }
        return Ok(first);
    }
    let (text, note) = decode(bytes, encoding)?;
    note.into_iter().for_each(|note| findings.note(format!("{name}: {note}")));
    let roles = match role {
        Some(Role::Resources) => vec![Role::Resources, Role::Machines],
        Some(role) => vec![role],
        None => vec![Role::Products, Role::Orders, Role::Bom],
    };
    sheet_of_text(&text, &roles, mapping, &name)
}
