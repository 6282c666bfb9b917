//! Lays out a shop's jobs, lots, kits and sublots.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::rows::{Backlog, JobRow, Kit, Lot, Need, Sublot, UnitState};
use super::state::{Layout, RouteWork, State, Stock};
use crate::constraints::buffers::Buffers;
use crate::constraints::resources::Pools;
use crate::model::chance::Chance;
use crate::model::ids::{Id, Ids, JobId, KitId, LotId, PartId, ProductId, Table};
use crate::model::objective::Standards;
use crate::model::time::Time;
use crate::schedule::extras::Extras;
use crate::shop::features::Feature;
use crate::shop::part::Component;
use crate::shop::splits::Splits;
use crate::shop::tables::{Shop, Tables};

impl State {
    /// With every job laid out.
    pub fn new(shop: &Shop) -> State {
        let mut state = State::without_jobs(shop);
        for (id, product) in shop.tables().products.entries() {
            product.jobs.iter().for_each(|_| _ = state.add_job(id));
        }
        let kits_that_hold_turns = if shop.uses(Feature::Subassemblies) { state.layout.kits.len() } else { 0 };
        state.held.resize(kits_that_hold_turns, Vec::new());
        state.lay_out_sublots();
        state.draw_releases();
        state
    }

    pub fn without_jobs(shop: &Shop) -> State {
        let tables = shop.tables();
        let private_copy = || Shop::new(shop.spec().clone()).expect("this description has passed its checks before");
        State {
            shop: if shop.uses(Feature::DrawnRoutes) { private_copy() } else { shop.clone() },
            given: shop.clone(),
            splits: Splits::given(shop),
            route_work: tables.parts.iter().map(|part| RouteWork::new(tables.route(part))).collect(),
            layout: Layout::default(),
            chance: Chance::new(0, 0),
            drawing: false,
            draws_routes: false,
            drawn_route: Vec::new(),
            records: true,
            standards: Standards::default(),
            late_begins: Vec::new(),
            jobs_by_release: Vec::new(),
            units: tables.units.iter().map(|unit| UnitState::idle(unit.set_up_for)).collect(),
            failures: Table::default(),
            placements: Table::default(),
            setup_time: Time::ZERO,
            pools: Pools::default(),
            buffers: Buffers::default(),
            queued_space: FxHashMap::default(),
            extras: Extras::default(),
            now: Time::ZERO,
            backlogs: vec![Backlog::EMPTY; tables.machines.len()].into(),
            may_start: 0,
            done: 0,
            has_long_priorities: Cell::new(false),
            held: Table::default(),
            stocks: Table::default(),
            turns_taken: Table::default(),
        }
    }

    /// Adds the rows of one arrival of a product, other than its sublots.
    pub fn add_job(&mut self, product: ProductId) -> JobId {
        self.layout.add_job(self.shop.tables(), product, &self.route_work)
    }

    /// Takes all jobs out, and keeps the memory.
    pub fn clear_jobs(&mut self) {
        let Layout { jobs, lots, sublots, kits, needs, operations, working_sublots } = &mut self.layout;
        jobs.clear();
        lots.clear();
        sublots.clear();
        kits.clear();
        needs.clear();
        *operations = 0;
        *working_sublots = 0;
        self.jobs_by_release.clear();
        self.forget_drawn_steps();
    }

    /// Cuts every lot by the present splits.
    pub fn lay_out_sublots(&mut self) {
        self.layout.sublots.clear();
        self.layout.operations = 0;
        self.layout.working_sublots = 0;
        self.cut_lots(self.layout.jobs.ids_from(JobId::default()));
        if self.shop.uses(Feature::PerSublotKitting) {
            self.stocks.resize(self.layout.sublots.len(), Stock::default());
        }
        if self.shop.uses(Feature::DrawnRoutes) {
            self.layout.jobs.ids().for_each(|job| self.draw_routes(job));
            self.layout.operations = self.layout.sublots.iter().map(|sublot| sublot.steps.len()).sum();
        }
    }

    /// Adds the sublots of these jobs, on their listed routes.
    pub fn cut_lots(&mut self, ids: Ids<JobId>) {
        let shop = self.shop.tables();
        let Layout { jobs, lots, sublots, .. } = &mut self.layout;
        let sublots_before = sublots.len();
        let mut operations = 0;
        let mut only_arriving = 0;
        for job in &mut jobs[ids] {
            let first_of_job = sublots.next_id();
            job.work = shop.products[job.product].assembly;
            let mut numbered_from = first_of_job;
            for id in job.lots.iter() {
                let lot = &mut lots[id];
                let steps = shop.parts[lot.part].steps;
                let first_of_lot = sublots.next_id();
                let mut pieces_so_far = shop.parts[lot.part].origin.pieces_before;
                if pieces_so_far == 0 {
                    numbered_from = first_of_lot;
                }
                for &quantity in self.splits.of(lot.part.index()) {
                    let route_work = self.route_work[lot.part].of(quantity);
                    pieces_so_far += quantity;
                    job.work += route_work;
                    let number = sublots.len() as u32;
                    sublots.push(Sublot {
                        steps,
                        quantity,
                        route_work,
                        lot: id,
                        job: lot.job,
                        pieces_so_far,
                        number,
                        ..Sublot::default()
                    });
                }
                lot.sublots = sublots.ids_from(first_of_lot);
                lot.numbered_from = numbered_from;
                // Finished pieces come first, and get no number.
                if steps.is_empty() {
                    numbered_from = lot.sublots.end;
                }
                operations += lot.sublots.len() * steps.len();
                only_arriving += usize::from(steps.is_empty());
            }
            job.sublots = sublots.ids_from(first_of_job);
        }
        self.layout.working_sublots += sublots.len() - sublots_before - only_arriving;
        self.layout.operations += operations;
    }
}

impl Layout {
    /// Gives one arrival of a product its own copy of the product's parts and of the edges between them.
    fn add_job(&mut self, shop: &Tables, product_id: ProductId, route_work: &Table<PartId, RouteWork>) -> JobId {
        let product = &shop.products[product_id];
        let job = self.jobs.next_id();
        let first_lot = self.lots.next_id();
        let steps_done = |part: PartId| shop.parts[part].steps_done() as u32;
        self.lots.extend(product.parts.iter().map(|part| Lot {
            part,
            job,
            job_number: job.index() as u32,
            steps_done: steps_done(part),
            ..Lot::default()
        }));
        let lots = self.lots.ids_from(first_lot);
        let lot_of = |part: PartId| first_lot.plus(part.since(product.parts.start));

        let kit = self.add_kit(Kit::default(), &product.components, product.assembly, &lot_of);
        // A subassembly comes before its components, so what lies downstream of it is known by then.
        for (id, lot) in product.parts.iter().zip(lots.iter()) {
            let part = &shop.parts[id];
            if part.components.is_empty() || self.lots[lot].kit.is_some() {
                continue;
            }
            // The portions of a subassembly that have not begun follow each other, and share one kit.
            let portions = shop.parts[Ids::new(id, product.parts.end)]
                .iter()
                .take_while(|other| other.origin.index == part.origin.index);
            let waiting = Ids::new(lot, lot.plus(portions.count()));
            let downstream = self.lots[lot].downstream + route_work[id].of(part.quantity());
            let kit = Kit { lots: waiting, quantity: part.origin.quantity, kitting: part.kitting, ..Kit::default() };
            let kit = self.add_kit(kit, &part.components, downstream, &lot_of);
            self.lots[waiting].iter_mut().for_each(|lot| lot.kit = Some(kit));
        }
        self.jobs.add(JobRow { product: product_id, lots, kit, weight: product.weight, ..JobRow::default() })
    }

    fn add_kit(
        &mut self,
        kit: Kit,
        components: &[Component],
        downstream: Time,
        lot_of: &impl Fn(PartId) -> LotId,
    ) -> KitId {
        let first_need = self.needs.next_id();
        for component in components {
            let lots = Ids::new(lot_of(component.parts.start), lot_of(component.parts.end));
            let need = self.needs.add(Need {
                kit: self.kits.next_id(),
                lots,
                quantity: component.quantity,
                ..Need::default()
            });
            for lot in &mut self.lots[lots] {
                lot.feeds = need;
                lot.downstream = downstream;
            }
        }
        self.kits.add(Kit { needs: self.needs.ids_from(first_need), ..kit })
    }
}
