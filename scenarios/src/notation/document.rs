//! A whole file, from its text to its value or its flaws.

use lotstream_engine::internal::Place;

use super::explain::explain;
use super::flaws::Flaws;
use super::locate::locate;
use super::mend::Mended;
use super::raw::Syntax;
use super::read::{Read, Reading};
use super::record::Record;
use super::tokens::{Tokens, root_name};
use crate::error::{Flaw, brief};

/// A file whose syntax is sound.
pub struct Document<'a> {
    text: &'a str,
    /// What reading found. Checks of the values add theirs.
    pub flaws: Flaws,
}

impl<'a> Document<'a> {
    /// Reads a file's one value, which RON may call `name`. Where it has flaws, it has stand-ins.
    pub fn read<T: Record + Read>(text: &'a str, syntax: Syntax, name: &str) -> Result<(T, Document<'a>), Flaw> {
        if let Some(found) = root_name(text).filter(|&found| found != name) {
            let span = Tokens::new(text).next().map_or(0..0, |token| token.span());
            let cause = format!("this is a `{}`, not a `{name}`", brief(found));
            return Err(Flaw::at(text, span, cause, format!("give a file that begins with `{name}(`")));
        }
        let parse = |source: &str| {
            let mut reading = Reading::new(syntax);
            let value = reading.parse(source)?.unwrap_or_else(T::blank);
            Ok((value, Document { text, flaws: reading.flaws }))
        };
        parse(text)
            .or_else(|(offset, stop)| match (syntax == Syntax::Ron).then(|| Mended::new(text)).flatten() {
                Some(mended) => parse(&mended.text).map_err(|(offset, stop)| (mended.original(offset), stop)),
                None => Err((offset, stop)),
            })
            .map_err(|(offset, stop)| explain(text, offset, &stop))
    }

    /// Checks the file's `format`. A newer one is the only flaw worth telling, as its fields are anyone's guess.
    pub fn check_format(&mut self, format: Option<u32>, newest: u32) -> Result<(), Flaw> {
        let place = Place::default().field("format");
        match format {
            Some(0) => self.flaws.reject(place, "there is no format 0", format!("write `format: {newest}`")),
            Some(format) if format > newest => {
                let cause = format!("the file is in format {format}, and this lotstream reads up to format {newest}");
                return Err(self.flaw(&place, &cause, "install a newer lotstream"));
            }
            _ => {}
        }
        Ok(())
    }

    /// A flaw at the line of a place.
    pub fn flaw(&self, place: &Place, cause: &str, remedy: &str) -> Flaw {
        Flaw::at(self.text, locate(self.text, &[place]).remove(0).value, cause, remedy)
    }

    /// The flaws noted so far in file order, if there are any.
    pub fn finish(&mut self) -> Result<(), Vec<Flaw>> {
        if self.flaws.is_empty() { Ok(()) } else { Err(std::mem::take(&mut self.flaws).in_text(self.text)) }
    }
}
