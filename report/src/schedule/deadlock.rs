//! What stands in each output for a schedule that ended in a deadlock. It is no plan, and is not shown as one.

use lotstream_engine::{Deadlock, OperationId, Schedule};
use lotstream_scenarios::internal::printable;
#[cfg(feature = "spreadsheets")]
use lotstream_scenarios::internal::{Entry, Export};
#[cfg(feature = "html")]
use maud::html;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

#[cfg(feature = "html")]
use crate::chart::frame;
use crate::json::{Exact, FORMAT, to_json};
use crate::page::Page;
use crate::words::wrap;

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    scenario: &'a str,
    deadlock: Fields<'a>,
}

#[derive(Serialize)]
struct Fields<'a> {
    time: Exact,
    undone: usize,
    message: String,
    ring: Vec<Member<'a>>,
}

#[derive(Serialize)]
struct Member<'a> {
    product: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arrival: Option<usize>,
    part: &'a str,
    sublot: usize,
    step: usize,
}

pub(crate) struct NoPlan<'a> {
    schedule: &'a Schedule,
    deadlock: &'a Deadlock,
}

impl<'a> NoPlan<'a> {
    pub fn of(schedule: &'a Schedule) -> Option<NoPlan<'a>> {
        schedule.deadlock().map(|deadlock| NoPlan { schedule, deadlock })
    }

    fn title(&self) -> String {
        format!("{}: no plan", self.schedule.shop().name())
    }

    fn sentence(&self) -> String {
        printable(&format!("The shop ends in a {}.", self.deadlock))
    }

    pub fn page(&self) -> Page {
        let mut page = Page::new(&self.title());
        page.text(&self.sentence());
        page
    }

    #[cfg(feature = "html")]
    pub fn svg(&self) -> String {
        const LINE: usize = 18;
        let text = wrap(self.sentence().split(' ').map(|word| (word.to_owned(), word.width())), " ", 130);
        let body =
            html! { @for (index, line) in text.lines().enumerate() { text x="12" y=((index + 1) * LINE) { (line) } } };
        frame(&self.title(), 960.0, ((text.lines().count() + 1) * LINE) as f64, body)
    }

    #[cfg(feature = "spreadsheets")]
    pub fn sheet(&self) -> Export {
        Export {
            name: "Deadlock".to_owned(),
            columns: vec!["deadlock"],
            rows: vec![vec![Entry::Text(self.sentence())]],
        }
    }

    pub fn json(&self) -> String {
        let shop = self.schedule.shop();
        let member = |id: &OperationId| {
            let job = &self.schedule.jobs()[id.job];
            Member {
                product: shop.products()[job.product].name(),
                arrival: job.arrival.map(|arrival| arrival + 1),
                part: shop.parts()[id.part].name(),
                sublot: id.sublot + 1,
                step: id.step + 1,
            }
        };
        let deadlock = Fields {
            time: Exact(self.deadlock.time),
            undone: self.deadlock.undone,
            message: self.deadlock.to_string(),
            ring: self.deadlock.ring.iter().map(member).collect(),
        };
        to_json(&Document { format: FORMAT, scenario: shop.name(), deadlock })
    }
}
