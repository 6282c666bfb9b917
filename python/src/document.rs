//! Any result, as text, files and tables.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lotstream::internal::document;
use lotstream::internal::failure::Failure;
use lotstream::internal::formats::suffix_of;
use lotstream_report::internal::Terminal;
use lotstream_scenarios::internal::Export;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::{errand, tables};

#[pyclass(frozen, module = "lotstream._native")]
pub struct Document {
    content: Arc<dyn document::Document>,
    tables: OnceLock<Vec<Export>>,
}

impl Document {
    pub fn new(content: Arc<dyn document::Document>) -> Document {
        Document { content, tables: OnceLock::new() }
    }

    fn tables(&self, py: Python<'_>) -> PyResult<&[Export]> {
        if let Some(tables) = self.tables.get() {
            return Ok(tables);
        }
        let content = Arc::clone(&self.content);
        let tables = errand::run(py, move |_| Ok(content.tables()))?;
        Ok(self.tables.get_or_init(|| tables))
    }
}

#[pymethods]
impl Document {
    fn text(&self, py: Python<'_>, columns: usize) -> PyResult<String> {
        let content = Arc::clone(&self.content);
        errand::run(py, move |_| Ok(content.text(Terminal { columns, colour: false })))
    }

    /// What a file with this suffix would hold.
    fn file(&self, py: Python<'_>, suffix: &str) -> PyResult<Vec<u8>> {
        let content = Arc::clone(&self.content);
        let name = Path::new("result").with_extension(suffix);
        errand::run(py, move |_| content.file(suffix_of(&name, content.suffixes())?).map_err(Failure::plain))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, inputs: Vec<PathBuf>) -> PyResult<()> {
        let content = Arc::clone(&self.content);
        errand::run(py, move |caller| document::save(&*caller.listener, &*content, &path, &inputs))
    }

    fn table_names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        Ok(self.tables(py)?.iter().map(|table| table.name.clone()).collect())
    }

    fn table<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyDict>>> {
        self.tables(py)?.iter().find(|table| table.name == name).map(|table| tables::columns(py, table)).transpose()
    }
}
