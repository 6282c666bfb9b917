//! Reads or draws a study's scenarios, in every variant that it will run.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use lotstream_scenarios::internal::{Flaws, Outline, Place};

use super::file::{Generator, Source};
use super::lists::{distinct, field};
use super::sweeps::PlacedSweeps;
use super::variants::{Change, Original, draw};
use crate::cli::recipes::Recipe;
use crate::cli::{Context, terminal};
use crate::study::design::Subject;
use crate::study::sweep::combinations;
use crate::{Flaw, ReadError, Scenario};

const MAX_SHOPS: u32 = 1000;
/// All of them are checked before the first run, and then stay in memory.
const MAX_VARIANTS: usize = 20_000;

pub(super) struct Scenarios {
    /// Each with its first shop as it is without sweeps.
    pub read: Vec<(Scenario, Subject)>,
    pub files: Vec<PathBuf>,
    /// The first file with a flaw, which is told once the study itself is sound.
    pub unreadable: Option<ReadError>,
}

/// What a study says about all its scenarios.
pub(super) struct Terms<'a> {
    pub study: &'a Path,
    pub format: u32,
    pub sweeps: &'a PlacedSweeps,
}

fn shop_count(source: &Source) -> u32 {
    if let Source::Generated(generator) = source { generator.shops.unwrap_or(1) } else { 1 }
}

/// A note without its place, which for a variant is in no file.
fn without_place(note: &str) -> &str {
    let is_place = |lead: &str| lead.chars().all(|c| c.is_ascii_digit() || c == ':');
    note.split_once(": ").filter(|(lead, _)| is_place(lead)).map_or(note, |(_, rest)| rest)
}

impl Terms<'_> {
    pub fn scenarios(&self, flaws: &mut Flaws, context: &Context, sources: &[Source]) -> Scenarios {
        let mut files = Vec::new();
        let mut unreadable = None;
        let shops: usize = sources.iter().map(|source| shop_count(source).min(MAX_SHOPS) as usize).sum();
        let variants = shops * combinations(&self.sweeps.sweeps).len();
        if variants > MAX_VARIANTS.max(sources.len()) {
            let cause =
                format!("with all swept values the study has {variants} shops, and the limit is {MAX_VARIANTS}");
            flaws.reject(field("scenarios"), cause, "use fewer values or shops, or split it into several studies");
            return Scenarios { read: Vec::new(), files, unreadable };
        }
        let name = |(_, subject): &(Scenario, Subject)| subject.name.clone();
        let read = distinct(flaws, "scenarios", sources, name, |flaws, at, source| match source {
            Source::File(name) => {
                let path = self.study.with_file_name(name);
                let scenario = context.read(&path).map_err(|error| unreadable.get_or_insert(error)).ok();
                files.push(path);
                scenario.map(|scenario| self.of_file(flaws, name, scenario))
            }
            Source::Generated(generator) => self.of_generator(flaws, at, generator),
            Source::Unreadable => None,
        });
        Scenarios { read, files, unreadable }
    }

    fn of_file(&self, flaws: &mut Flaws, file: &str, scenario: Scenario) -> (Scenario, Subject) {
        let variants = if self.sweeps.sweeps.is_empty() {
            vec![scenario.clone()]
        } else {
            self.variants(flaws, file, &Original::File(Outline::new(&scenario.to_ron())), &scenario, 1)
        };
        let subject = Subject { name: scenario.shop.name().to_owned(), shop_seeds: None, variants };
        (scenario, subject)
    }

    fn of_generator(&self, flaws: &mut Flaws, at: Place, generator: &Generator<Recipe>) -> Option<(Scenario, Subject)> {
        let shops = generator.shops.unwrap_or(1);
        if !(1..=MAX_SHOPS).contains(&shops) {
            flaws.reject(at.field("shops"), format!("`shops` must be from 1 to {MAX_SHOPS}"), "ten is a good start");
            return None;
        }
        if self.format < 2 && matches!(&generator.settings, Recipe::Dynamic(settings) if !settings.fixed_routes) {
            terminal::note(
                "in a study of format 1, Dynamic(…) keeps its few fixed routes, so that stored runs resume; \
                 write `format: 2` for the standard shop, in which each arrival draws its own",
            );
        }
        let is_swept = !self.sweeps.sweeps.is_empty();
        let drawn = (0..if is_swept { 1 } else { shops }).map(|shop| draw(generator, shop, self.format));
        let drawn: Result<Vec<Scenario>, Flaw> = drawn.collect();
        let drawn = drawn.map_err(|flaw| flaws.reject(at, flaw.cause(), flaw.remedy())).ok()?;
        let first = drawn[0].clone();

        // A drawn shop's own name has its size and seed, which may not hold for the others.
        let mut settings = Outline::new(&generator.ron);
        self.sweeps.sweeps.iter().for_each(|sweep| settings.remove(&sweep.path));
        let is_one_shop = shops == 1 && !is_swept;
        let name =
            if is_one_shop || generator.name.is_some() { first.shop.name().to_owned() } else { settings.to_string() };

        let original = Original::Generator { generator, format: self.format };
        let variants = if is_swept { self.variants(flaws, &name, &original, &first, shops) } else { drawn };
        let seeds = (0..shops).map(|shop| generator.seed.wrapping_add(shop.into()));
        Some((first, Subject { name, shop_seeds: (shops > 1).then(|| seeds.collect()), variants }))
    }

    /// By the sweeps' values, and then by shop. Those that cannot be made are flaws.
    fn variants(
        &self,
        flaws: &mut Flaws,
        name: &str,
        original: &Original,
        first: &Scenario,
        shops: u32,
    ) -> Vec<Scenario> {
        let sweeps = &self.sweeps.sweeps;
        let mut has_fields = true;
        for (index, sweep) in sweeps.iter().enumerate() {
            if let Err(flaw) = original.check(first, &sweep.path) {
                flaws.reject(self.sweeps.path_at(index), format!("in {name}, {}", flaw.cause()), flaw.remedy());
                has_fields = false;
            }
        }
        if !has_fields {
            return Vec::new();
        }
        let mut variants = Vec::new();
        let mut told = HashSet::new();
        for combination in combinations(sweeps) {
            let changes: Vec<Change> = sweeps.iter().zip(combination).collect();
            match (0..shops).map(|shop| original.variant(shop, &changes)).collect::<Result<Vec<_>, _>>() {
                Ok(of_shops) => variants.extend(of_shops),
                Err(flaw) => {
                    let fails_alone = |index: &usize| original.variant(0, &changes[*index..=*index]).is_err();
                    let at_fault = (0..changes.len()).find(fails_alone);
                    let blamed = at_fault.map_or(&changes[..], |index| &changes[index..=index]);
                    let settings: Vec<String> = blamed.iter().map(|(sweep, value)| sweep.setting(*value)).collect();
                    let index = at_fault.unwrap_or(changes.len() - 1);
                    let at = self.sweeps.value_at(index, changes[index].1);
                    if told.insert(at.clone()) {
                        let cause = format!("in {name} with {}, {}", settings.join(" and "), flaw.cause());
                        flaws.reject(at, cause, flaw.remedy());
                    }
                }
            }
        }
        if told.is_empty() {
            tell_notes(name, first, &variants, shops as usize);
        }
        variants
    }
}

/// What the reader assumed about the variants beyond what it has said of the original.
fn tell_notes(name: &str, original: &Scenario, variants: &[Scenario], shops: usize) {
    let notes = variants.iter().flat_map(|variant| &variant.notes).map(|note| without_place(note));
    let new: BTreeSet<&str> = notes.filter(|note| !original.notes.iter().any(|told| told.ends_with(note))).collect();
    new.into_iter().for_each(|note| terminal::note(&format!("{name}, with some swept values: {note}")));

    let (first, rest) = variants.split_at(shops);
    let is_same = |(variant, first): (&Scenario, &Scenario)| variant.shop.spec() == first.shop.spec();
    if !rest.is_empty() && rest.iter().zip(first.iter().cycle()).all(is_same) {
        terminal::note(&format!("{name}: every swept value makes the same shop"));
    }
}
