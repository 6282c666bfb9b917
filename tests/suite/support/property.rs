//! Runs a property on seeded cases, and builds strategies one feature at a time.

use std::fmt::{self, Debug};
use std::ops::Deref;

use lotstream::spec::{PartSpec, ShopSpec};
use lotstream::{Scenario, Shop};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Fails with the smallest case that it can find for which `property` panics.
///
/// Every run tries the same cases. For a longer hunt, set `PROPTEST_CASES` and `PROPTEST_RNG_SEED`.
#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let mut config = ProptestConfig { failure_persistence: None, max_shrink_iters: 20_000, ..Default::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(0);
    }
    let verdict = TestRunner::new(config).run(&strategy, |case| {
        property(case);
        Ok(())
    });
    if let Err(failure) = verdict {
        panic!("{failure}");
    }
}

/// One case of a strategy.
pub fn draw<S: Strategy>(strategy: &S, seed: u64) -> S::Value {
    let mut runner = TestRunner::new(ProptestConfig { rng_seed: RngSeed::Fixed(seed), ..Default::default() });
    strategy.new_tree(&mut runner).unwrap().current()
}

/// A shop that a failing test prints as a scenario file.
#[derive(Clone)]
pub struct Drawn(pub Shop);

impl Drawn {
    pub fn new(spec: ShopSpec) -> Drawn {
        Drawn(Shop::new(spec.clone()).unwrap_or_else(|error| panic!("the strategy is at fault: {error}\n{spec:#?}")))
    }
}

impl Deref for Drawn {
    type Target = Shop;

    fn deref(&self) -> &Shop {
        &self.0
    }
}

impl Debug for Drawn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Scenario::from(self.0.clone()).to_ron())
    }
}

/// Which features one shop may use. Most shops leave out half of them, so that each is also met nearly alone.
#[derive(Clone, Copy, Debug)]
pub struct Switches(u64);

impl Switches {
    pub fn any() -> impl Strategy<Value = Switches> {
        any::<u64>().prop_map(Switches)
    }

    /// Each name has its own coin, so a feature needs no entry in any list.
    pub fn on(self, feature: &str) -> bool {
        let has_all = self.0.is_multiple_of(4);
        let coin = feature.bytes().fold(self.0, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        has_all || seeded(coin).random()
    }
}

/// Adds a feature to a strategy.
pub trait WithFeature: Strategy + Sized + 'static {
    /// If the feature is on, `add` gives it to half of the values. Shrinking first tries to do without it.
    fn with<Setting: Strategy + 'static>(
        self,
        is_on: bool,
        setting: Setting,
        add: impl Fn(&mut Self::Value, Setting::Value) + 'static,
    ) -> BoxedStrategy<Self::Value> {
        if !is_on {
            return self.boxed();
        }
        let combine = move |(is_added, mut value, setting)| {
            if is_added {
                add(&mut value, setting);
            }
            value
        };
        (any::<bool>(), self, setting).prop_map(combine).boxed()
    }
}

impl<S: Strategy + 'static> WithFeature for S {}

/// Visits the parts at all depths, in the order of `Shop::parts`.
pub fn for_each_part(spec: &mut ShopSpec, mut visit: impl FnMut(&mut PartSpec)) {
    fn descend(parts: &mut [PartSpec], visit: &mut dyn FnMut(&mut PartSpec)) {
        for part in parts {
            visit(part);
            descend(&mut part.parts, visit);
        }
    }
    for product in &mut spec.products {
        descend(&mut product.parts, &mut visit);
    }
}
