//! The Gantt chart as a picture, with plain shapes and attributes that any editor or converter keeps.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Job, Metric, Operation, OperationId, Schedule, Time};
use lotstream_scenarios::internal::printable;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::axis;
use super::layout::{Layout, PALETTE};
use crate::analysis::Bands;
use crate::chart::{GRID, INK, LETTER, Px, frame, legend};
use crate::words::{count, job_name, moment, operation_name, shorten, span, unit};

const WIDTH: f64 = 960.0;
const ROW: f64 = 22.0;
const TOP: f64 = 34.0;
const CLOSED: &str = "#e6e6e6";
const LATE: &str = "#b2182b";
/// With more products, their rows and the legend would dwarf the chart.
const MOST_PRODUCTS: usize = 40;

struct Canvas<'a> {
    schedule: &'a Schedule,
    layout: Layout<'a>,
    /// Where there are too many orders to tell apart by colour, the colours show how late they are.
    bands: Option<Bands>,
    horizon: Time,
    left: f64,
}

fn diamond(x: f64, y: f64) -> Markup {
    html! { path d=(format!("M{} {}l5 6-5 6-5-6z", Px(x), Px(y - 6.0))) fill="#fff" stroke=(INK) stroke-width="1.2" {} }
}

fn flag(x: f64, y: f64, fill: &str) -> Markup {
    html! { path d=(format!("M{} {}l-5-8h10zv10", Px(x), Px(y - 1.0))) fill=(fill) stroke=(fill) {} }
}

impl Canvas<'_> {
    fn x(&self, time: Time) -> f64 {
        self.left + time.as_f64() / self.horizon.as_f64() * (WIDTH - 28.0 - self.left)
    }

    /// The fill of an operation's bar, and the colour of a label on it.
    fn colours(&self, id: OperationId) -> (&'static str, &'static str) {
        match &self.bands {
            Some(bands) => bands.of(&self.schedule.jobs()[id.job]).colours,
            None => PALETTE[self.layout.series(id.part) % PALETTE.len()],
        }
    }

    fn bar(&self, (from, to): (Time, Time), y: f64, inset: f64, fill: &str, tip: Option<String>) -> Markup {
        let width = self.x(to) - self.x(from);
        html! {
            rect x=(Px(self.x(from))) y=(Px(y + inset)) width=(Px(width.max(0.3))) height=(Px(ROW - 2.0 * inset)) fill=(fill)
                stroke=[(tip.is_some() && width > 3.0).then_some("#fff")] {
                @if let Some(tip) = tip { title { (tip) } }
            }
        }
    }

    fn operation(&self, operation: &Operation) -> Markup {
        let shop = self.schedule.shop();
        let id = operation.id();
        let y = TOP + ROW * self.layout.lane(operation) as f64;
        let fill = self.colours(id).0;
        let tip = format!(
            "{}: {} from {} to {}",
            operation_name(shop, id),
            operation.quantity(),
            moment(shop, operation.start()),
            moment(shop, operation.end())
        );
        html! {
            @if operation.setup_start() < operation.start() { (self.bar((operation.setup_start(), operation.start()), y, 3.0, "url(#setup)", None)) }
            (self.bar((operation.start(), operation.end()), y, 3.0, fill, Some(tip)))
        }
    }

    /// The part, quantity and step, or as much of them as fits the longest span without a pause.
    fn label(&self, operation: &Operation, closed: &[(Time, Time)]) -> Markup {
        let part = operation.id().part;
        let y = TOP + ROW * self.layout.lane(operation) as f64;
        let pauses = closed[closed.partition_point(|gap| gap.1 <= operation.start())..]
            .iter()
            .take_while(|gap| gap.0 < operation.end());
        let edges: Vec<Time> = [operation.start()]
            .into_iter()
            .chain(pauses.flat_map(|gap| [gap.0, gap.1]))
            .chain([operation.end()])
            .collect();
        let (from, to) = edges
            .chunks(2)
            .map(|pair| (self.x(pair[0]), self.x(pair[1])))
            .fold((0.0, 0.0), |a, b| if b.1 - b.0 > a.1 - a.0 { b } else { a });
        let name = printable(self.schedule.shop().parts()[part].name());
        let quantity = operation.quantity();
        let mut labels = if self.schedule.shop().parts()[part].quantity() > 1 {
            vec![format!("{name} {quantity}"), quantity.to_string()]
        } else {
            vec![name]
        };
        if let Some(step) = self.schedule.shop().parts()[part].step_name(operation.id().step) {
            labels.insert(0, format!("{}: {}", labels[0], printable(step)));
        }
        html! {
            @if let Some(text) = labels.iter().find(|text| text.width() as f64 * LETTER * 0.85 + 3.0 <= to - from) {
                text x=(Px((from + to) / 2.0)) y=(Px(y + ROW / 2.0 + 3.5)) font-size="10" text-anchor="middle" fill=(self.colours(operation.id()).1) { (text) }
            }
        }
    }

    fn row_name(&self, name: &str, y: f64) -> Markup {
        html! { text x=(Px(self.left - 8.0)) y=(Px(y + ROW / 2.0 + 4.0)) text-anchor="end" { (shorten(name, 28)) } }
    }

    fn product(&self, job: &Job, y: f64) -> Markup {
        let middle = y + ROW / 2.0;
        let fill = if self.layout.by_part { "#777" } else { PALETTE[job.product % PALETTE.len()].0 };
        html! {
            (self.row_name(&job_name(self.schedule.shop(), job), y))
            line x1=(Px(self.x(job.release))) x2=(Px(self.x(job.completed))) y1=(Px(middle)) y2=(Px(middle)) stroke="#999" {}
            @if job.completed > job.assembly_start { (self.bar((job.assembly_start, job.completed), y, 5.0, fill, None)) }
            (diamond(self.x(job.kitted), middle))
            @if let Some(due) = job.due.filter(|due| (Time::ZERO..=self.horizon).contains(due)) { (flag(self.x(due), middle, if job.completed > due { LATE } else { INK })) }
        }
    }

    fn legend(&self, top: f64, jobs: &[Job], any_closed: bool, any_broken: bool) -> (Markup, f64) {
        let swatch = |fill: &str| html! { rect y="-10" width="14" height="12" fill=(fill) {} };
        let names = Some(self.layout.series_names())
            .filter(|names| names.len() <= MOST_PRODUCTS && self.bands.is_none())
            .unwrap_or_default();
        let mut entries: Vec<(Markup, String)> = names
            .iter()
            .zip(PALETTE.iter().cycle())
            .map(|(name, colour)| (swatch(colour.0), shorten(name, 40)))
            .collect();
        let bands = self.bands.iter().flat_map(Bands::used);
        entries.extend(bands.map(|(_, band)| (swatch(band.colours.0), band.name.clone())));
        let late = |late: bool| {
            jobs.iter().any(|job| job.due.is_some_and(|due| due <= self.horizon && (job.completed > due) == late))
        };
        let signs = [
            (self.schedule.shop().uses(Feature::Setups), swatch("url(#setup)"), "setup"),
            (any_closed, swatch(CLOSED), "closed"),
            (any_broken, swatch("url(#broken)"), "broken down"),
            (!jobs.is_empty(), diamond(7.0, -4.0), "kitted, then assembly"),
            (late(false), flag(7.0, -4.0, INK), "due"),
            (late(true), flag(7.0, -4.0, LATE), "due, and missed"),
        ];
        entries.extend(signs.into_iter().filter(|sign| sign.0).map(|(_, sign, meaning)| (sign, meaning.to_owned())));
        legend(entries, self.left, top, WIDTH)
    }
}

fn headline(schedule: &Schedule) -> String {
    let shop = schedule.shop();
    if !shop.has_due_dates() {
        return format!("makespan {}{}", schedule.makespan(), unit(shop));
    }
    let due = schedule.jobs().iter().filter(|job| job.due.is_some() && !job.warmup).count();
    let on_time = due - schedule.metric(Metric::Late) as usize;
    format!("{on_time} of {} on time, makespan {}", count(due, "order"), span(shop, schedule.makespan().as_f64()))
}

pub(crate) fn svg(schedule: &Schedule) -> String {
    let shop = schedule.shop();
    let layout = Layout::new(schedule);
    let has_kits = shop.parts().len() > shop.products().len()
        || shop.has_due_dates()
        || schedule.jobs().iter().any(|job| job.completed > job.kitted);
    let jobs = if has_kits && schedule.jobs().len() <= MOST_PRODUCTS { schedule.jobs() } else { &[] };
    let widest = layout
        .lanes
        .iter()
        .map(|lane| lane.name.width())
        .chain(jobs.iter().map(|job| job_name(shop, job).width()))
        .max()
        .unwrap_or(0);
    let bands = (shop.has_due_dates() && schedule.jobs().len() > MOST_PRODUCTS).then(|| Bands::new(schedule));
    let canvas =
        Canvas { schedule, bands, horizon: layout.horizon(), left: 20.0 + LETTER * widest.min(28) as f64, layout };
    let lanes = &canvas.layout.lanes;
    let horizon = canvas.horizon;
    let closed: Vec<_> = lanes.iter().map(|lane| canvas.layout.closed(lane, horizon)).collect();
    let broken: Vec<_> = lanes.iter().map(|lane| canvas.layout.broken(lane, horizon)).collect();
    let products_top = TOP + ROW * lanes.len() as f64 + if jobs.is_empty() { 0.0 } else { 10.0 };
    let bottom = products_top + ROW * jobs.len() as f64;
    let any_closed = closed.iter().any(|gaps| !gaps.is_empty());
    let any_broken = broken.iter().any(|gaps| !gaps.is_empty());
    let (legend, height) = canvas.legend(bottom + 44.0, jobs, any_closed, any_broken);
    let title = format!("{}: {}", shorten(&printable(shop.name()), 90), headline(schedule));
    let body = html! {
        defs {
            pattern id="setup" width="4" height="4" patternUnits="userSpaceOnUse" { rect width="4" height="4" fill="#fff" {} path d="M-1 1l2-2M0 4l4-4M3 5l2-2" stroke="#333" {} }
            pattern id="broken" width="6" height="6" patternUnits="userSpaceOnUse" { rect width="6" height="6" fill="#fff" {} path d="M0 0l6 6M0 6l6-6" stroke=(LATE) {} }
        }
        text x=(Px(canvas.left)) y="20" font-size="14" font-weight="bold" { (title) }
        @for (time, label) in axis::marks(shop, horizon, 12) {
            line x1=(Px(canvas.x(time))) x2=(Px(canvas.x(time))) y1=(TOP) y2=(Px(bottom + 4.0)) stroke=(GRID) {}
            // A day's name stands over its own hours, and not astride the midnight before it.
            @let is_day = label.starts_with(char::is_alphabetic);
            @if !is_day || canvas.x(time) + 56.0 < WIDTH {
                text x=(Px(canvas.x(time))) y=(Px(bottom + 17.0)) text-anchor=(if is_day { "start" } else { "middle" }) font-size="11" { (label) }
            }
        }
        g stroke-width="0.7" { @for operation in schedule.operations() { (canvas.operation(operation)) } }
        @for (index, lane) in lanes.iter().enumerate() {
            @let y = TOP + ROW * index as f64;
            (canvas.row_name(&lane.name, y))
            @for &gap in &broken[index] { (canvas.bar(gap, y, 3.0, "url(#broken)", None)) }
            g fill-opacity="0.88" { @for &gap in &closed[index] { (canvas.bar(gap, y, 0.0, CLOSED, None)) } }
        }
        @for operation in schedule.operations() { (canvas.label(operation, &closed[canvas.layout.lane(operation)])) }
        @for (index, job) in jobs.iter().enumerate() { (canvas.product(job, products_top + ROW * index as f64)) }
        line x1=(Px(canvas.left)) x2=(Px(canvas.x(horizon))) y1=(Px(bottom)) y2=(Px(bottom)) stroke=(INK) {}
        (legend)
    };
    frame(&title, WIDTH, height, body)
}
