//! The Gantt chart as a picture, with plain shapes and attributes that any editor or converter keeps.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Job, Metric, Operation, Schedule, Time};
use lotstream_scenarios::internal::printable;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::axis;
use super::canvas::{CLOSED, Canvas, INSET, LATE, ROW, TOP, WIDTH, swatch};
use super::layout::{Layout, PALETTE};
use crate::analysis::Bands;
use crate::chart::{GRID, INK, LETTER, Px, frame, legend};
use crate::words::{count, job_name, moment, operation_name, shorten, span, unit, whole_percent};

/// With more products, their rows and the legend would dwarf the chart.
const MOST_PRODUCTS: usize = 40;

fn diamond(x: f64, y: f64) -> Markup {
    html! { path d=(format!("M{} {}l5 6-5 6-5-6z", Px(x), Px(y - 6.0))) fill="#fff" stroke=(INK) stroke-width="1.2" {} }
}

fn flag(x: f64, y: f64, fill: &str) -> Markup {
    html! { path d=(format!("M{} {}l-5-8h10zv10", Px(x), Px(y - 1.0))) fill=(fill) stroke=(fill) {} }
}

impl Canvas<'_> {
    fn operation(&self, operation: &Operation) -> Markup {
        let shop = self.schedule.shop();
        let id = operation.id();
        let y = self.y(operation);
        let fill = self.colours(id).0;
        let tip = format!(
            "{}: {} from {} to {}",
            operation_name(shop, id),
            operation.quantity(),
            moment(shop, operation.start()),
            moment(shop, operation.end())
        );
        html! {
            @if operation.setup_start() < operation.start() { (self.bar((operation.setup_start(), operation.start()), y, INSET, "url(#setup)", None)) }
            (self.bar((operation.start(), operation.end()), y, INSET, fill, Some(tip)))
        }
    }

    /// What a bar could say, the fullest first.
    fn labels(&self, index: usize) -> Vec<String> {
        let operation = &self.schedule.operations()[index];
        let whole = self.layout.parts[self.layout.whole_part(operation.id().part)];
        let name = printable(whole.part().name());
        let quantity = operation.quantity();
        let mut labels =
            if whole.quantity() > 1 { vec![format!("{name} {quantity}"), quantity.to_string()] } else { vec![name] };
        if let Some(step) = whole.part().step_name(operation.id().step) {
            labels.insert(0, format!("{}: {}", labels[0], printable(step)));
        }
        let Some(batch) = self.layout.batches.of(index).map(|load| &self.layout.batches.all[load]) else {
            return labels;
        };
        let members = match batch.operations.len() {
            1 => labels.remove(0),
            several => count(several, "sublot"),
        };
        vec![format!("{members}, {}", whole_percent(batch.fill)), whole_percent(batch.fill)]
    }

    /// The fullest label that fits the longest span without a pause.
    fn label(&self, index: usize, closed: &[(Time, Time)]) -> Markup {
        let operation = &self.schedule.operations()[index];
        let y = self.y(operation);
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
        let fits = |text: &String| text.width() as f64 * LETTER * 0.85 + 3.0 <= to - from;
        let Some(text) = self.labels(index).into_iter().find(fits) else { return html! {} };
        // A load has several colours, so its label stands on a ground of its own.
        let is_load = self.layout.batches.of(index).is_some();
        let middle = (from + to) / 2.0;
        let width = text.width() as f64 * LETTER * 0.8 + 2.0;
        html! {
            @if is_load { rect x=(Px(middle - width / 2.0)) y=(Px(y + ROW / 2.0 - 5.0)) width=(Px(width)) height="10" rx="2" fill="#fff" fill-opacity="0.85" pointer-events="none" {} }
            text x=(Px(middle)) y=(Px(y + ROW / 2.0 + 3.5)) font-size="10" text-anchor="middle" fill=(if is_load { INK } else { self.colours(operation.id()).1 }) { (text) }
        }
    }

    fn product(&self, job: &Job, y: f64) -> Markup {
        let middle = y + ROW / 2.0;
        let fill = if self.layout.by_part { "#777" } else { PALETTE[job.product % PALETTE.len()].0 };
        html! {
            (self.row_name(&job_name(self.schedule.shop(), job), y))
            line x1=(Px(self.x(job.release))) x2=(Px(self.x(job.completed))) y1=(Px(middle)) y2=(Px(middle)) stroke="#999" {}
            @if job.completed > job.assembly_start { (self.bar((job.assembly_start, job.completed), y, 5.0, fill, None)) }
            @if self.is_in_view(job.kitted) { (diamond(self.x(job.kitted), middle)) }
            @if let Some(due) = job.due.filter(|due| self.is_in_view(*due)) { (flag(self.x(due), middle, if job.completed > due { LATE } else { INK })) }
        }
    }

    fn legend(&self, top: f64, jobs: &[Job], any_closed: bool, any_broken: bool) -> (Markup, f64) {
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
            jobs.iter().any(|job| job.due.is_some_and(|due| self.is_in_view(due) && (job.completed > due) == late))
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
        entries.extend(self.floor_legend());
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
    let has_kits = layout.parts.len() > shop.products().len()
        || shop.has_due_dates()
        || schedule.jobs().iter().any(|job| job.completed > job.kitted);
    let jobs = if has_kits && schedule.jobs().len() <= MOST_PRODUCTS { schedule.jobs() } else { &[] };
    let widest = layout
        .lanes
        .iter()
        .map(|lane| lane.name.width())
        .chain(layout.pools.iter().map(|pool| pool.name.width()))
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
    let pauses: Vec<_> = closed.iter().enumerate().map(|(lane, closed)| canvas.layout.pauses(lane, closed)).collect();
    let pools = &canvas.layout.pools;
    let batches = &canvas.layout.batches;
    let pools_top = TOP + ROW * lanes.len() as f64 + if pools.is_empty() { 0.0 } else { 10.0 };
    let products_top = pools_top + ROW * pools.len() as f64 + if jobs.is_empty() { 0.0 } else { 10.0 };
    let bottom = products_top + ROW * jobs.len() as f64;
    let any_closed = closed.iter().any(|gaps| !gaps.is_empty())
        || pools.iter().any(|pool| !canvas.layout.away(pool, horizon).is_empty());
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
        g stroke-width="0.7" {
            @for (index, operation) in schedule.operations().iter().enumerate() {
                @if batches.of(index).is_none() { (canvas.operation(operation)) }
            }
            @for batch in &batches.all { (canvas.load(batch)) }
        }
        @for (index, lane) in lanes.iter().enumerate() {
            @let y = TOP + ROW * index as f64;
            (canvas.row_name(&lane.name, y))
            (canvas.standstills(index))
            @for &gap in &broken[index] { (canvas.bar(gap, y, INSET, "url(#broken)", None)) }
            g fill-opacity="0.88" { @for &gap in &closed[index] { (canvas.bar(gap, y, 0.0, CLOSED, None)) } }
        }
        @for (index, operation) in schedule.operations().iter().enumerate() {
            @if !operation.joins_load() { (canvas.label(index, &pauses[canvas.layout.lane(operation)])) }
        }
        @for (index, pool) in pools.iter().enumerate() { (canvas.pool(pool, pools_top + ROW * index as f64)) }
        @for (index, job) in jobs.iter().enumerate() { (canvas.product(job, products_top + ROW * index as f64)) }
        line x1=(Px(canvas.left)) x2=(Px(canvas.x(horizon))) y1=(Px(bottom)) y2=(Px(bottom)) stroke=(INK) {}
        (canvas.marks(bottom))
        (legend)
    };
    frame(&title, WIDTH, height, body)
}
