//! The tables while they grow.

use rustc_hash::FxHashMap;

use crate::constraints::pins::{self, PinRow};
use crate::constraints::progress::{self, Standing};
use crate::constraints::resources::{NeedsIndex, Resource};
use crate::constraints::setups::ClassIndex;
use crate::model::distribution::Distribution;
use crate::model::ids::{ChoiceId, MachineId, PartId, ProductId, ResourceId, StepId, Table, UnitId, VariationId};
use crate::model::outline::{Outline, StepRef};
use crate::model::review::Review;
use crate::model::spec::ShopSpec;
use crate::shop::machine::Machine;
use crate::shop::part::Part;
use crate::shop::product::Product;
use crate::shop::step::{Choice, Commitment, Step, Terms};
use crate::shop::tables::Unit;

pub struct Compiler<'r, 'a> {
    pub review: &'r mut Review<'a>,
    pub spec: &'a ShopSpec,
    /// Only where reports, pins or frozen operations name parts.
    pub outline: Option<Outline<'a>>,
    pub standing: Standing,
    pub pin_rows: FxHashMap<StepRef, PinRow>,
    pub machine_ids: FxHashMap<&'a str, MachineId>,
    pub classes: ClassIndex<'a>,
    pub needs: NeedsIndex,
    /// How many parts and steps of the description are done with.
    pub parts_seen: usize,
    pub steps_seen: usize,
    /// Under the description's own splits.
    pub operations: u64,

    pub machines: Table<MachineId, Machine>,
    pub units: Table<UnitId, Unit>,
    pub resources: Table<ResourceId, Resource>,
    pub products: Table<ProductId, Product>,
    pub parts: Table<PartId, Part>,
    pub steps: Table<StepId, Step>,
    /// It ends with the last step that has any.
    pub terms: Table<StepId, Terms>,
    pub choices: Table<ChoiceId, Choice>,
    pub variations: Table<VariationId, Distribution>,
    /// The scenario's own, for the steps that have none.
    pub usual_variation: Option<VariationId>,
    /// With their ranks.
    pub commitments: Vec<(usize, Commitment)>,
}

impl<'r, 'a> Compiler<'r, 'a> {
    pub fn new(review: &'r mut Review<'a>) -> Compiler<'r, 'a> {
        let spec = review.spec;
        let names_parts = !(spec.progress.is_empty() && spec.pinned.is_empty() && spec.frozen.is_empty());
        let outline = names_parts.then(|| Outline::new(spec));
        let pin_rows = outline.as_ref().map(|outline| pins::read(review, outline)).unwrap_or_default();
        let may_freeze = |step: StepRef, choice: usize| {
            pin_rows.get(&step).is_none_or(|pin| pin.at.is_none() && pin.choice == choice)
        };
        let standing =
            outline.as_ref().map(|outline| progress::standing(review, outline, &may_freeze)).unwrap_or_default();
        let step_count = spec.every_part().map(|part| part.route.len()).sum();
        let mut variations = Table::default();
        Compiler {
            review,
            spec,
            outline,
            standing,
            pin_rows,
            machine_ids: FxHashMap::default(),
            classes: ClassIndex::new(spec),
            needs: NeedsIndex::default(),
            parts_seen: 0,
            steps_seen: 0,
            operations: 0,
            machines: Table::default(),
            units: Table::default(),
            resources: spec.resources.iter().map(|resource| Resource::new(spec, resource)).collect(),
            products: Table::default(),
            parts: Table::default(),
            steps: Vec::with_capacity(step_count).into(),
            terms: Table::default(),
            choices: Vec::with_capacity(step_count).into(),
            usual_variation: spec.vary.map(|vary| variations.add(vary)),
            variations,
            commitments: Vec::new(),
        }
    }

    pub fn terms_mut(&mut self, step: StepId) -> &mut Terms {
        self.terms.resize(self.steps.len(), Terms::default());
        &mut self.terms[step]
    }
}
