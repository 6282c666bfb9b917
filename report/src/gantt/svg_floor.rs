//! What the picture adds for loads, idle units, resources, fixed operations and broken limits.

use std::collections::BTreeSet;

use lotstream_engine::{Batch, Time};
use maud::{Markup, html};

use super::canvas::{CLOSED, Canvas, INSET, LATE, ROW, TOP, swatch};
use super::layout::Pool;
use super::signs::{BROKEN_LIMIT_MARK, IN_USE, IdleSign, fixed_mark};
use crate::analysis::Fixed;
use crate::chart::{INK, Px};
use crate::words::{idle_phrase, limit_sentence, load_members, moment, number, spoken_moment, whole_percent};

const BAR: f64 = ROW - 2.0 * INSET;
const NOW: &str = "#0072b2";

fn mark(outline: &str, x: f64, y: f64, fill: &str, tip: Option<String>) -> Markup {
    html! {
        path d=(format!("M{} {}{outline}", Px(x), Px(y))) fill=(fill) stroke="#fff" stroke-width="1.6" paint-order="stroke" {
            @if let Some(tip) = tip { title { (tip) } }
        }
    }
}

impl Canvas<'_> {
    /// One block, which its members fill from the bottom as they fill the machine.
    pub fn load(&self, batch: &Batch) -> Markup {
        let shop = self.schedule.shop();
        let first = self.layout.batches.first(batch);
        let y = self.y(first);
        let run = (first.start(), first.end());
        let tip = format!(
            "{} full, from {} to {}: {}",
            whole_percent(batch.fill),
            moment(shop, first.start()),
            moment(shop, first.end()),
            load_members(self.schedule, batch)
        );
        let is_wide = self.x(first.end()) - self.x(first.start()) > 3.0;
        let mut top = y + INSET + BAR;
        let mut layer = |(member, share): (usize, f64)| {
            top -= BAR * share;
            let edge = (is_wide && BAR * share > 2.0).then_some("#fff");
            self.band(run, (top, BAR * share), self.colours(self.schedule.operations()[member].id()).0, edge, None)
        };
        html! {
            @if first.setup_start() < first.start() { (self.bar((first.setup_start(), first.start()), y, INSET, "url(#setup)", None)) }
            g {
                title { (tip) }
                (self.band(run, (y + INSET, BAR), "#fff", None, None))
                @for member in self.layout.batches.shares(batch) { (layer(member)) }
                @if is_wide { (self.band(run, (y + INSET, BAR), "none", Some(INK), None)) }
            }
        }
    }

    /// Thin bands. A pause lies within its operation, and so blanks that out first.
    pub fn standstills(&self, lane: usize) -> Markup {
        let y = TOP + ROW * lane as f64;
        html! { @for standstill in &self.layout.standstills[lane] {
            @let span = (standstill.from, standstill.to);
            @let operation = &self.schedule.operations()[standstill.operation];
            @let tip = format!("{} {}", self.layout.lanes[lane].name, idle_phrase(self.schedule.shop(), standstill.reason));
            @if (operation.setup_start()..operation.end()).contains(&standstill.from) { (self.bar(span, y, INSET - 0.5, "#fff", None)) }
            (self.band(span, (y + ROW / 2.0 - 2.5, 5.0), IdleSign::of(standstill.reason).colour, None, Some(tip)))
        } }
    }

    /// As high as the share of it that is in use.
    pub fn pool(&self, pool: &Pool, y: f64) -> Markup {
        html! {
            (self.row_name(&pool.name, y))
            @for level in &pool.levels {
                @let share = level.held / pool.count as f64;
                @let tip = format!("{} of {} in use", number(level.held, 6), pool.count);
                (self.band((level.from, level.to), (y + INSET + BAR * (1.0 - share), BAR * share), IN_USE[usize::from(share >= 1.0)], None, Some(tip)))
            }
            g fill-opacity="0.88" { @for gap in self.layout.away(pool, self.horizon) { (self.bar(gap, y, 0.0, CLOSED, None)) } }
        }
    }

    /// What is drawn over everything else, down to `bottom`.
    pub fn marks(&self, bottom: f64) -> Markup {
        let operations = self.schedule.operations();
        html! {
            @if self.layout.origin > Time::ZERO {
                line x1=(Px(self.left)) x2=(Px(self.left)) y1=(TOP - 4.0) y2=(Px(bottom)) stroke=(NOW) stroke-width="2" {}
            }
            @for (&index, &fixed) in &self.layout.fixed {
                (mark(fixed_mark(fixed), self.x(operations[index].setup_start()), self.y(&operations[index]) + INSET, INK, None))
            }
            @for limit in self.schedule.broken_limits() {
                @let operation = &operations[limit.operation()];
                (mark(BROKEN_LIMIT_MARK, self.x(operation.start()), self.y(operation) + ROW - INSET, LATE, Some(limit_sentence(self.schedule, limit))))
            }
        }
    }

    /// The legend's entries for all of this.
    pub fn floor_legend(&self) -> Vec<(Markup, String)> {
        let layout = &self.layout;
        let mut entries = Vec::new();
        if !layout.batches.all.is_empty() {
            let block = html! { rect y="-5" width="14" height="7" fill="#999" {} rect y="-10" width="14" height="12" fill="none" stroke=(INK) {} };
            entries.push((block, "a load, as high as it is full".to_owned()));
        }
        let idle: BTreeSet<IdleSign> =
            layout.standstills.iter().flatten().map(|one| IdleSign::of(one.reason)).collect();
        let band = |colour: &str| html! { rect y="-6.5" width="14" height="5" fill=(colour) {} };
        entries.extend(idle.into_iter().map(|sign| (band(sign.colour), sign.meaning.to_owned())));
        if layout.pools.iter().any(|pool| pool.levels.iter().any(|level| level.held < pool.count as f64)) {
            entries.push((swatch(IN_USE[0]), "partly in use".to_owned()));
        }
        if !layout.pools.is_empty() {
            entries.push((swatch(IN_USE[1]), "all in use".to_owned()));
        }
        let fixed = Fixed::ALL.into_iter().filter(|kind| layout.fixed.values().any(|other| other == kind));
        entries.extend(fixed.map(|kind| (mark(fixed_mark(kind), 6.0, -5.0, INK, None), kind.name().to_owned())));
        if !self.schedule.broken_limits().is_empty() {
            entries.push((mark(BROKEN_LIMIT_MARK, 7.0, -2.0, LATE, None), "breaks a limit".to_owned()));
        }
        if layout.origin > Time::ZERO {
            let line = html! { rect x="6" y="-11" width="2" height="14" fill=(NOW) {} };
            entries.push((line, format!("now: {}", spoken_moment(self.schedule.shop(), layout.origin))));
        }
        entries
    }
}
