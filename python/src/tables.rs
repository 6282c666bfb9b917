//! Tables on their way in and out.

use lotstream::jiff::civil::DateTime;
use lotstream_scenarios::internal::{Datum, Entry, Export, Frame};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDate, PyDateTime, PyDict, PyFloat, PyString};

/// A cell is `None`, a text, a float, `(seconds,)` or `(year, month, day, hour, minute, second)`.
fn datum(cell: &Bound<'_, PyAny>) -> PyResult<Datum> {
    if cell.is_none() {
        Ok(Datum::Blank)
    } else if let Ok(text) = cell.cast::<PyString>() {
        Ok(Datum::Text(text.to_string_lossy().into_owned()))
    } else if let Ok(number) = cell.cast::<PyFloat>() {
        Ok(Datum::Number(number.value()))
    } else if cell.len()? == 1 {
        Ok(Datum::Seconds(cell.get_item(0)?.extract()?))
    } else {
        let (year, month, day, hour, minute, second) = cell.extract()?;
        let date = DateTime::new(year, month, day, hour, minute, second, 0);
        date.map(Datum::Date).map_err(|error| PyValueError::new_err(error.to_string()))
    }
}

pub fn frame(name: String, rows: &[Vec<Bound<'_, PyAny>>]) -> PyResult<Frame> {
    let rows = rows.iter().map(|row| row.iter().map(datum).collect()).collect::<PyResult<_>>()?;
    Ok(Frame { name, rows })
}

fn value<'py>(py: Python<'py>, entry: &Entry) -> PyResult<Bound<'py, PyAny>> {
    match entry {
        Entry::Blank => Ok(py.None().into_bound(py)),
        Entry::Text(text) => text.into_bound_py_any(py),
        Entry::Whole(number) => number.into_bound_py_any(py),
        Entry::Number(number) => number.into_bound_py_any(py),
        Entry::Time(time) => time.as_f64().into_bound_py_any(py),
        Entry::Date(date) => {
            let [month, day, hour, minute, second] =
                [date.month(), date.day(), date.hour(), date.minute(), date.second()].map(i8::unsigned_abs);
            let microsecond = date.subsec_nanosecond().unsigned_abs() / 1000;
            PyDateTime::new(py, date.year().into(), month, day, hour, minute, second, microsecond, None)
                .map(Bound::into_any)
        }
        Entry::Day(day) => PyDate::new(py, day.year().into(), day.month().unsigned_abs(), day.day().unsigned_abs())
            .map(Bound::into_any),
    }
}

/// A list of values for each header.
pub fn columns<'py>(py: Python<'py>, table: &Export) -> PyResult<Bound<'py, PyDict>> {
    let columns = PyDict::new(py);
    for (index, header) in table.columns.iter().enumerate() {
        py.check_signals()?;
        let values = table.rows.iter().map(|row| value(py, &row[index])).collect::<PyResult<Vec<_>>>()?;
        columns.set_item(header, values)?;
    }
    Ok(columns)
}
