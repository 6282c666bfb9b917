//! Gives a job the routes that it has drawn.
//!
//! They become further rows of steps in the simulator's private copy of the shop. All else then takes
//! them for any other route.

use std::sync::Arc;

use super::state::{RouteWork, State};
use crate::model::ids::{ChoiceId, Id, Ids, JobId, LotId, StepId};
use crate::shop::features::Feature;
use crate::shop::step::{Choice, Step};
use crate::shop::tables::{Shop, Tables};

fn private_tables(shop: &mut Shop) -> &mut Tables {
    Arc::get_mut(&mut shop.0).expect("the copy is shared only while the clock runs")
}

impl State {
    pub fn forget_drawn_steps(&mut self) {
        if self.shop.uses(Feature::DrawnRoutes) {
            let tables = private_tables(&mut self.shop);
            tables.steps.truncate(self.given.tables().steps.len());
            tables.choices.truncate(self.given.tables().choices.len());
        }
    }

    /// Its sublots must be cut. Without chance, they stay on the listed routes.
    pub fn draw_routes(&mut self, id: JobId) {
        let job = &self.layout.jobs[id];
        let lots = job.lots;
        let product = &self.given.tables().products[job.product];
        let assembly = product.assembly;
        if product.routes.is_none() {
            return;
        }
        if self.draws_routes {
            let mut rows = self.rows_of(id);
            lots.iter().for_each(|lot| rows = self.draw_route(lot, rows));
            let job = &mut self.layout.jobs[id];
            job.work = assembly + self.layout.sublots[job.sublots].iter().map(|sublot| sublot.route_work).sum();
        }
        // A subassembly comes before its components.
        for lot in lots.iter() {
            let layout = &self.layout;
            let above = layout.lots[layout.kits[layout.needs[layout.lots[lot].feeds].kit].lots].first();
            self.layout.lots[lot].downstream = above.map_or(assembly, |above| above.downstream + self.work_of(above));
        }
    }

    /// The first of a job's rows. It has one for each listed step, each with a row for its choice.
    fn rows_of(&mut self, id: JobId) -> StepId {
        let given = self.given.tables();
        let job = &mut self.layout.jobs[id];
        *job.own_steps.get_or_insert_with(|| {
            let tables = private_tables(&mut self.shop);
            let first = tables.steps.next_id();
            for step in given.parts[given.products[job.product].parts].iter().flat_map(|part| given.route(part)) {
                tables.steps.push(*step);
                tables.choices.push(given.choices_of(step)[0]);
            }
            first
        })
    }

    /// Writes a lot's route from row `first` on. Returns the first row that is not the lot's.
    fn draw_route(&mut self, id: LotId, first: StepId) -> StepId {
        let given = self.given.tables();
        let lot = &self.layout.lots[id];
        let part = &given.parts[lot.part];
        let listed = given.route(part);
        let product = &given.products[part.product];
        let rng = self.chance.with(product.seed).route(lot.job_number as usize, part.origin.index);
        product.routes.unwrap_or_default().draw(rng, listed.len(), &mut self.drawn_route);

        let tables = private_tables(&mut self.shop);
        let steps = Ids::new(first, first.plus(self.drawn_route.len()));
        for (row, drawn) in steps.iter().zip(&self.drawn_route) {
            let step = &listed[drawn.listed];
            tables.steps[row] = drawn.per_unit.map_or(*step, |per_unit| {
                let choice = ChoiceId::new(given.choices.len() + row.index() - given.steps.len());
                tables.choices[choice] = Choice { per_unit, ..given.choices[step.choices.start] };
                Step { per_unit, least_per_unit: per_unit, choices: Ids::new(choice, choice.plus(1)), ..*step }
            });
        }
        let work = RouteWork::new(&tables.steps[steps]);
        for sublot in &mut self.layout.sublots[lot.sublots] {
            sublot.steps = steps;
            sublot.route_work = work.of(sublot.quantity);
        }
        first.plus(listed.len())
    }
}
