//! A first look at the shops under the rules to beat, which shows whether there is anything to search for.

use std::sync::Arc;

use lotstream_engine::Rule;

use super::draws::{Draws, Set};
use super::judge::Judge;
use super::settings::Evolve;
use crate::cutoff::Cutoff;
use crate::optimizer::OptimizeError;

/// Rules may tie on a few draws by luck, as when nothing is late. Then it looks at up to so many, or one of each shop.
const MOST_DRAWS: usize = 10;

pub(super) struct Survey {
    /// The rules that there was time to try, the best on the last draw first.
    pub names: Vec<String>,
    pub rules: Vec<Arc<dyn Rule>>,
    /// For each shop, about what a good rule reaches. It is above 0.
    pub levels: Vec<f64>,
}

impl Survey {
    pub fn new(
        evolve: &Evolve,
        judge: &mut Judge,
        draws: &mut Draws<'_>,
        cutoff: Cutoff<'_>,
    ) -> Result<Survey, OptimizeError> {
        let mut tried = Vec::new();
        let mut was_always_zero = true;
        for _ in 0..MOST_DRAWS.max(draws.seen.len()) {
            tried = try_rules(evolve, judge, draws, cutoff);
            let (least, most) = (tried[0].0, tried[tried.len() - 1].0);
            was_always_zero &= most == 0.0;
            if least < most || cutoff.is_reached() {
                return Ok(Survey::of(tried, evolve.shops.len(), judge, draws, cutoff));
            }
        }
        let metric = evolve.by.name();
        Err(match tried[0].0 {
            f64::INFINITY => {
                OptimizeError::new("shops", "end in a deadlock under every rule, so there is none to beat")
            }
            _ if was_always_zero => OptimizeError::new("by", format!("is {metric}, which is 0 for every rule")),
            _ => OptimizeError::new("by", format!("is {metric}, which is the same for every rule")),
        })
    }

    fn of(tried: Vec<Tried>, shops: usize, judge: &mut Judge, draws: &mut Draws<'_>, cutoff: Cutoff<'_>) -> Survey {
        // A good rule may reach 0, as with tardiness, and then the middling ones give the scale.
        let is_scale = |value: &f64| value.is_normal();
        let usual = tried[tried.len() / 2..].iter().map(|(value, ..)| *value).find(is_scale).unwrap_or(1.0);
        let (names, rules): (Vec<_>, Vec<_>) = tried.into_iter().map(|(_, name, rule)| (name, rule)).unzip();
        let each_shop = draws.take(Set::Training, draws.seen.len());
        let mut levels = vec![usual; shops];
        let good_and_middling = [0, rules.len() / 2].map(|rank| Arc::clone(&rules[rank]));
        if let Some([good, middling]) = judge.values(&good_and_middling, &each_shop, cutoff).as_deref() {
            for (draw, (good, middling)) in each_shop.iter().zip(good.iter().zip(middling)) {
                levels[draw.origin] = [good.max(0.1 * middling), *good].into_iter().find(is_scale).unwrap_or(usual);
            }
        }
        Survey { names, rules, levels }
    }
}

type Tried = (f64, String, Arc<dyn Rule>);

/// On one draw, the best first. The first few run however late it is.
fn try_rules(evolve: &Evolve, judge: &mut Judge, draws: &mut Draws<'_>, cutoff: Cutoff<'_>) -> Vec<Tried> {
    const AT_A_TIME: usize = 4;
    let draw = draws.take(Set::Training, 1);
    let names: Vec<&str> = evolve.rivals.rules().map(|(name, _)| name).collect();
    let mut tried = Vec::new();
    for names in names.chunks(AT_A_TIME) {
        let rules: Vec<_> = names.iter().flat_map(|name| evolve.rivals.rule(name)).collect();
        let values = judge.values(&rules, &draw, if tried.is_empty() { Cutoff::NEVER } else { cutoff });
        let named = names.iter().zip(rules).zip(values.unwrap_or_default());
        tried.extend(named.map(|((&name, rule), values)| (values[0], name.to_owned(), rule)));
    }
    tried.sort_by(|a, b| a.0.total_cmp(&b.0));
    tried
}
