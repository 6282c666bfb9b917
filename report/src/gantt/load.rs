//! Some machines' and resources' load in a terminal, with a digit for each day.

use lotstream_engine::Schedule;
use lotstream_scenarios::internal::printable;
use unicode_width::UnicodeWidthStr;

use crate::analysis::{Periods, Usage};
use crate::page::Terminal;
use crate::words::{day, shorten, wrap};

const LEGEND: [&str; 3] = ["0-9 tenths of open time busy", "# full", "(blank) closed"];

fn sign(usage: &Usage) -> char {
    usage.share().map_or(' ', |share| char::from_digit((share * 10.0).round() as u32, 10).unwrap_or('#'))
}

/// Its heading, and the chart.
pub(crate) fn load_chart(
    schedule: &Schedule,
    machines: &[usize],
    resources: &[usize],
    terminal: Terminal,
) -> (String, String) {
    let shop = schedule.shop();
    let names = machines.iter().map(|&machine| shop.machines()[machine].name());
    let names = names.chain(resources.iter().map(|&resource| shop.resources()[resource].name()));
    let names: Vec<String> = names.map(|name| shorten(&printable(name), (terminal.columns / 4).max(8))).collect();
    let name_columns = names.iter().map(|name| name.width()).max().unwrap_or(0);
    let periods = Periods::at_most(terminal.columns.saturating_sub(name_columns + " ||".len()), schedule);

    let mut text = String::new();
    let rows = machines.iter().map(|&machine| &periods.usage[machine]);
    let rows = rows.chain(resources.iter().map(|&resource| &periods.resource_usage[resource]));
    for (name, usage) in names.iter().zip(rows) {
        let signs: String = usage.iter().map(sign).collect();
        text += &format!("{name}{} |{signs}|\n", " ".repeat(name_columns - name.width()));
    }
    // Labels stand 14 periods apart, and so on the same day of the week.
    let mut axis = String::new();
    for (index, period) in periods.all.iter().enumerate().step_by(14) {
        let label = period.date.map_or_else(|| period.from.to_string(), |date| day(shop, date));
        let column = name_columns + " |".len() + index;
        if column > axis.len() && column + label.len() <= terminal.columns {
            axis = format!("{axis:column$}{label}");
        }
    }
    let legend = wrap(LEGEND.map(|note| (note.to_owned(), note.len())), "   ", terminal.columns);
    (format!("Their load {}", periods.title()), format!("{text}{axis}\n{legend}\n"))
}
