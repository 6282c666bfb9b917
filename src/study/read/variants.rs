//! Makes a scenario anew with swept values. The changed text goes through the reader that any file does,
//! so a sweep knows every field, and refuses whatever a file would be refused for.

use lotstream_scenarios::internal::{Document, Outline, Syntax};

use super::file::{Generator, Source, StudyFile};
use crate::cli::recipes::{DynamicSettings, Recipe};
use crate::study::sweep::Sweep;
use crate::{Flaw, Format, Reader, Scenario, Shop};

/// A sweep, and the index of one of its values.
pub(super) type Change<'a> = (&'a Sweep, usize);

/// What a study's scenario is made from.
pub(super) enum Original<'a> {
    File(Outline),
    Generator {
        generator: &'a Generator<Recipe>,
        /// The study's.
        format: u32,
    },
}

fn reread_scenario(outline: &Outline) -> Result<Scenario, Flaw> {
    Reader::new().format(Format::Ron).parse("", outline.to_string()).map_err(|error| error.flaws()[0].clone())
}

fn reread_generator(outline: &Outline) -> Result<Generator<Recipe>, Flaw> {
    let text = format!("(scenarios: [{outline}])");
    let (mut file, mut document) = Document::read::<StudyFile>(&text, Syntax::Ron, "Study")?;
    document.finish().map_err(|flaws| flaws[0].clone())?;
    match file.scenarios.pop() {
        Some(Source::Generated(generator)) => Ok(*generator),
        _ => unreachable!("only the settings of a generator were changed"),
    }
}

/// The reader's complaint comes first, since a misspelt field also makes a path lead nowhere.
fn check_path<T>(mut outline: Outline, path: &str, reread: fn(&Outline) -> Result<T, Flaw>) -> Result<(), Flaw> {
    let found = outline.mention(path);
    reread(&outline).and(found)
}

fn changed(mut outline: Outline, changes: &[Change]) -> Result<Outline, Flaw> {
    changes.iter().try_for_each(|&(sweep, value)| sweep.apply(value, &mut outline))?;
    Ok(outline)
}

/// One of a generator's shops, counting from 0, in a study of this format.
pub(super) fn draw(generator: &Generator<Recipe>, shop: u32, format: u32) -> Result<Scenario, Flaw> {
    let seed = generator.seed.wrapping_add(shop.into());
    let shop = match &generator.settings {
        // Its stored runs are of those shops.
        Recipe::Dynamic(settings) if format < 2 => {
            Recipe::Dynamic(DynamicSettings { fixed_routes: true, ..*settings }).generate(seed)
        }
        recipe => recipe.generate(seed),
    };
    let shop = shop.map_err(|error| Flaw::new("", error.to_string(), "change that setting"))?;
    let mut spec = shop.spec().clone();
    spec.name = generator.name.clone().unwrap_or(spec.name);
    Ok(Shop::new(spec).unwrap_or(shop).into())
}

/// Whether a path names one of the generator's settings. Any other leads into the shop that it draws.
fn check_setting(generator: &Generator<Recipe>, path: &str) -> Result<(), Flaw> {
    check_path(Outline::new(&generator.ron), path, reread_generator)
}

impl Original<'_> {
    /// Whether a sweep's path leads to a field. `first` is the first shop as it is without sweeps.
    pub fn check(&self, first: &Scenario, path: &str) -> Result<(), Flaw> {
        let in_shop = || check_path(Outline::new(&first.to_ron()), path, reread_scenario);
        match self {
            Original::File(_) => in_shop(),
            Original::Generator { .. } if path.contains('.') => in_shop(),
            Original::Generator { generator, .. } => {
                check_setting(generator, path).or_else(|unknown| in_shop().map_err(|_| unknown))
            }
        }
    }

    /// One of its shops with these changes.
    pub fn variant(&self, shop: u32, changes: &[Change]) -> Result<Scenario, Flaw> {
        let (generator, format) = match self {
            Original::File(outline) => return reread_scenario(&changed(outline.clone(), changes)?),
            Original::Generator { generator, format } => (generator, *format),
        };
        let is_setting =
            |(sweep, _): &Change| !sweep.path.contains('.') && check_setting(generator, &sweep.path).is_ok();
        let (to_settings, to_shop): (Vec<Change>, Vec<Change>) = changes.iter().copied().partition(is_setting);
        let drawn = draw(&reread_generator(&changed(Outline::new(&generator.ron), &to_settings)?)?, shop, format)?;
        if to_shop.is_empty() { Ok(drawn) } else { reread_scenario(&changed(Outline::new(&drawn.to_ron()), &to_shop)?) }
    }
}
