//! A scenario as it was read, before its progress and pins are judged.

use std::path::PathBuf;
use std::sync::Arc;

use lotstream::internal::caller::Caller;
use lotstream::internal::diff::diff;
use lotstream::internal::failure::Failure;
use lotstream::internal::reading::{self, Reading};
use lotstream::internal::verify::{Verdict, verify};
use lotstream::{Moment, ReadError, Reader, Scenario};
use pyo3::prelude::*;

use crate::arguments::{self, File, ReadingArguments};
use crate::document::Document;
use crate::{errand, tables};

#[pyclass(frozen, module = "lotstream._native")]
#[derive(Clone)]
pub struct Source {
    /// Its name in messages.
    pub file: PathBuf,
    pub reading: Reading,
    pub pending: Arc<Scenario>,
}

impl Source {
    fn new(
        py: Python<'_>,
        file: PathBuf,
        arguments: ReadingArguments,
        read: impl FnOnce(Reader) -> Result<Scenario, ReadError> + Send + 'static,
    ) -> PyResult<Source> {
        errand::run(py, move |caller| {
            let reading = arguments.read()?;
            let pending = reading::tell_notes(&*caller.listener, &file, read(reading.reader()), 0)?;
            Ok(Source { file, reading, pending: Arc::new(pending) })
        })
    }

    pub fn verdict(&self, caller: &Caller, result: File, now: Option<Moment>) -> Result<Verdict, Failure> {
        Ok(verify(&*caller.listener, &self.file, Scenario::clone(&self.pending), now, result.content()?)?)
    }
}

#[pymethods]
impl Source {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, reading: ReadingArguments) -> PyResult<Source> {
        Source::new(py, path.clone(), reading, move |reader| reader.read_pending(&path))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, name: String, content: Vec<u8>, reading: ReadingArguments) -> PyResult<Source> {
        Source::new(py, name.clone().into(), reading, move |reader| reader.parse_pending(&name, content))
    }

    #[staticmethod]
    fn of_tables(
        py: Python<'_>,
        name: String,
        tables: Vec<(String, Vec<Vec<Bound<'_, PyAny>>>)>,
        reading: ReadingArguments,
    ) -> PyResult<Source> {
        let frames =
            tables.into_iter().map(|(sheet, rows)| tables::frame(sheet, &rows)).collect::<PyResult<Vec<_>>>()?;
        Source::new(py, name.clone().into(), reading, move |reader| reader.frames_pending(&name, &frames))
    }

    fn verify(&self, py: Python<'_>, result: File, now: Option<String>) -> PyResult<Document> {
        let source = self.clone();
        errand::run(py, move |caller| {
            let verdict = source.verdict(caller, result, arguments::now(now.as_deref())?)?;
            Ok(Document::new(Arc::new(verdict)))
        })
    }

    fn diff(&self, py: Python<'_>, old: File, new: File) -> PyResult<Document> {
        let shop = self.pending.shop.clone();
        errand::run(py, move |_| Ok(Document::new(Arc::new(diff(&shop, old.content()?, new.content()?)?))))
    }
}
