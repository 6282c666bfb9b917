//! The units in which people give times: `min`, `hrs/100`, `pcs/hr`, `min/lot`, `mm:ss`.

use std::fmt;

use lotstream_engine::TimeUnit;

use super::fold::plain;

/// A unit of time. There are more of them than a scenario can count in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sheet) struct Unit {
    milliseconds: i64,
    name: &'static str,
}

impl Unit {
    pub const SECONDS: Unit = Unit { milliseconds: 1000, name: "seconds" };
    pub const MINUTES: Unit = Unit { milliseconds: 60_000, name: "minutes" };
    pub const HOURS: Unit = Unit { milliseconds: 3_600_000, name: "hours" };
    pub const DAYS: Unit = Unit { milliseconds: 86_400_000, name: "days" };

    pub fn name(self) -> &'static str {
        self.name
    }

    pub fn as_time_unit(self) -> Option<TimeUnit> {
        TimeUnit::ALL.iter().copied().find(|&unit| Unit::from(unit) == self)
    }

    /// So many of this unit, in another.
    pub fn convert(self, number: f64, to: Unit) -> f64 {
        number * self.milliseconds as f64 / to.milliseconds as f64
    }
}

impl From<TimeUnit> for Unit {
    fn from(unit: TimeUnit) -> Unit {
        let milliseconds = unit.seconds() * 1000;
        let known = UNITS.iter().map(|&(unit, _)| unit).find(|unit| unit.milliseconds == milliseconds);
        known.unwrap_or(Unit { milliseconds, name: unit.name() })
    }
}

const UNITS: &[(Unit, &str)] = &[
    (Unit { milliseconds: 1, name: "milliseconds" }, "ms msec milliseconds 毫秒"),
    (Unit::SECONDS, "s sec secs second seconds sek sekunde sekunden seg segundos secondes secondi 秒 秒钟"),
    (Unit::MINUTES, "m min mins minute minutes minuten mn minutos minuti 分 分钟"),
    (Unit::HOURS, "h hr hrs hour hours std stunde stunden heure heures hora horas ore 时 小时"),
    (Unit::DAYS, "d day days tag tage tagen jour jours dias giorni 天 日"),
    (Unit { milliseconds: 604_800_000, name: "weeks" }, "wk wks week weeks woche wochen 周"),
];
const PIECES: &str = "pc pcs pce piece pieces part parts unit units ea each item items qty st stk stck stuck stueck einheit \
                      pz pza pieza piezas pezzo pezzi ud uds 件 个 只 台 套 件数";
const LOTS: &str = "lot lots batch sublot load job order los charge auftrag lote lotto 批 批次 炉";
const PER: &str = "/ per pro je par por 每";
/// Words that change nothing. `std` is one of them too, unless it has to be the German for hours.
const FILLERS: &str = "in en a of time standard planned plan est estimated avg average mean nominal target approx net decimal dec \
                       calendar optional required soll 单位 标准";

/// What a time is the time of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::sheet) enum Per {
    Pieces(f64),
    Lot,
    /// The number counts pieces, which are made in so many units of time.
    Rate(f64),
}

/// What is said about a number. Any part may be missing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::sheet) struct Measure {
    pub unit: Option<Unit>,
    pub per: Option<Per>,
    /// What the first field of `1:30` counts.
    pub before_colon: Option<Unit>,
}

/// The words on one side of a slash.
#[derive(Default)]
struct Side {
    number: Option<f64>,
    unit: Option<Unit>,
    pieces: bool,
    lot: bool,
}

fn lists(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

/// Runs of letters, runs of digits, and slashes.
fn words(text: &str) -> Vec<String> {
    let spaced = text.replace('/', " / ").replace('每', " 每 ").replace(",000", "000").replace(".000", "000");
    let mut words: Vec<String> = Vec::new();
    for chunk in spaced.split(|c: char| !c.is_alphanumeric() && !"/%".contains(c)) {
        let signs: Vec<char> = chunk.chars().collect();
        words.extend(signs.chunk_by(|a, b| a.is_numeric() == b.is_numeric()).map(String::from_iter));
    }
    words
}

impl Side {
    fn parse(words: &[String]) -> Option<Side> {
        let mut side = Side::default();
        let unit_of = |word: &str| UNITS.iter().find(|(_, names)| lists(names, word)).map(|&(unit, _)| unit);
        let has_other_unit = words.iter().any(|word| word != "std" && unit_of(word).is_some());
        for word in words.iter().filter(|word| !lists(FILLERS, word) && (*word != "std" || !has_other_unit)) {
            let number = match word.as_str() {
                "c" | "hundred" | "百件" => Some(100.0),
                "k" | "thousand" | "千件" => Some(1000.0),
                _ => word.parse::<u32>().ok().filter(|&number| number > 0).map(f64::from),
            };
            let was_said = match (number, unit_of(word)) {
                (Some(number), _) => side.number.replace(number).is_some(),
                (_, Some(unit)) => side.unit.replace(unit).is_some(),
                _ if lists(PIECES, word) => std::mem::replace(&mut side.pieces, true),
                _ if lists(LOTS, word) => std::mem::replace(&mut side.lot, true),
                _ => return None,
            };
            if was_said {
                return None;
            }
        }
        Some(side)
    }
}

impl Measure {
    /// `None` unless every word is understood. Words that change nothing give an empty measure.
    pub fn parse(text: &str) -> Option<Measure> {
        let text = plain(text);
        let before_colon = match text.trim_matches(|c: char| !c.is_alphanumeric()) {
            "hh:mm" | "h:mm" | "hh:mm:ss" | "h:mm:ss" | "h:min" | "std:min" | "时:分" | "时:分:秒" => {
                Some(Unit::HOURS)
            }
            "mm:ss" | "m:ss" | "min:sec" | "min:s" | "min:sek" | "分:秒" => Some(Unit::MINUTES),
            "pph" | "uph" => return Measure::parse("pcs/h"),
            "ppm" | "upm" => return Measure::parse("pcs/min"),
            _ => None,
        };
        if before_colon.is_some() {
            return Some(Measure { before_colon, ..Measure::default() });
        }
        let words = words(&text);
        let sides: Vec<Side> = words.split(|word| lists(PER, word)).map(Side::parse).collect::<Option<_>>()?;
        // `min/m` is per metre, or per thousand.
        let is_per_metre = sides.len() == 2 && words.last().is_some_and(|word| word == "m");
        let (unit, per) = match &sides[..] {
            [Side { number: None, unit, pieces, lot: false }] => {
                (*unit, pieces.then_some(Per::Pieces(1.0)).filter(|_| unit.is_some()))
            }
            [Side { number: None, unit, pieces: false, lot: false }, below @ Side { unit: None, .. }] => match below {
                Side { number: None, pieces: false, lot: true, .. } => (*unit, Some(Per::Lot)),
                Side { number, pieces, lot: false, .. } if *pieces || number.is_some() => {
                    (*unit, Some(Per::Pieces(number.unwrap_or(1.0))))
                }
                _ => return None,
            },
            [
                Side { number: None, unit: None, lot: false, pieces },
                Side { number, unit: Some(unit), pieces: false, lot: false },
            ] if !is_per_metre && (*pieces || !words.first().is_some_and(|word| lists(FILLERS, word))) => {
                (Some(*unit), Some(Per::Rate(number.unwrap_or(1.0))))
            }
            _ => return None,
        };
        Some(Measure { unit, per, before_colon: None })
    }

    pub fn is_empty(self) -> bool {
        self == Measure::default()
    }

    pub fn is_rate(self) -> bool {
        matches!(self.per, Some(Per::Rate(_)))
    }

    /// With what it leaves open taken from a more general one, as a cell's from its header.
    pub fn or(self, general: Measure) -> Measure {
        // `3 min` in a column of rates is no rate.
        let general_per = general.per.filter(|_| self.unit.is_none() || !general.is_rate());
        Measure {
            unit: self.unit.or(general.unit),
            per: self.per.or(general_per),
            before_colon: self.before_colon.or(general.before_colon),
        }
    }

    /// Whether two things that one header says cannot both be true.
    pub fn contradicts(self, other: Measure) -> bool {
        self.unit.zip(other.unit).is_some_and(|(one, other)| one != other)
            || self.per.zip(other.per).is_some_and(|(one, other)| one != other)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.unit.map_or("time", Unit::name);
        match self.per {
            None | Some(Per::Pieces(1.0)) => f.write_str(unit),
            Some(Per::Pieces(pieces)) => write!(f, "{unit} for {pieces} pieces"),
            Some(Per::Lot) => write!(f, "{unit} for a lot"),
            Some(Per::Rate(1.0)) => write!(f, "pieces per {}", unit.trim_end_matches('s')),
            Some(Per::Rate(span)) => write!(f, "pieces per {span} {unit}"),
        }
    }
}

/// A unit that a scenario can count in.
pub(in crate::sheet) fn time_unit(text: &str) -> Option<TimeUnit> {
    Measure::parse(text).filter(|measure| measure.per.is_none())?.unit?.as_time_unit()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_in_many_spellings() {
        let cases = [
            (
                "minutes",
                &["min", "Min.", "in minutes", "min/pc", "min per piece", "Min/Stk", "分钟/件", "分鐘", "std min"][..],
            ),
            ("hours", &["h", "Hrs", "Std.", "std hrs", "decimal hours", "小時"]),
            ("hours for 100 pieces", &["hrs/100", "h per 100 pcs", "hrs/C", "Std/100 Stk", "小时/百件"]),
            ("hours for 1000 pieces", &["h/1,000", "hours per thousand"]),
            ("pieces per hour", &["pcs/hr", "parts per hour", "Stk/Std", "UPH", "件/小时", "/h", "Stück pro Stunde"]),
            ("pieces per 8 hours", &["pcs/8h"]),
            ("minutes for a lot", &["min/lot", "minutes per batch", "分钟/批"]),
        ];
        for (meaning, spellings) in cases {
            for spelling in spellings {
                assert_eq!(
                    Measure::parse(spelling).map(|measure| measure.to_string()).as_deref(),
                    Some(meaning),
                    "{spelling}"
                );
            }
        }
        for unknown in ["cwt", "pcs/shift", "min/m", "min/kg", "working days", "h/min", "h 30", "1/100 h", "%", "min/0"]
        {
            assert_eq!(Measure::parse(unknown), None, "{unknown}");
        }
    }
}
