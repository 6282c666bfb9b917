//! The tables that a workbook may hold, and their columns.
//!
//! To add a column, list it here with its synonyms in [`words`], read it in `import` and write it in
//! `write::rows`. To add a sheet, give it a [`Role`] and a line of `DEFINITIONS` too. Headers, units, folders,
//! `--column`, notes and `check` follow from this. A line in `write/help.txt` puts a column into the templates.

mod fold;
mod header;
mod mapping;
mod measure;
mod words;

use std::sync::LazyLock;

pub(super) use fold::fold;
pub(super) use header::{Meaning, Remark, is_unit_header};
pub use mapping::{ColumnError, Mapping};
pub(super) use measure::{Measure, Per, Unit, time_unit};
pub(super) use words::{is_listed, mentions, yes_or_no};
pub(super) mod vocabulary {
    pub(in crate::sheet) use super::words::hints::*;
}

/// The sheet of a template that explains the others.
pub(super) const HELP_SHEET: &str = "Help";

/// What a table describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// Steps, with the products and quantities that they are for.
    Products,
    /// The steps of items, whose quantities come from orders.
    Routing,
    Orders,
    Bom,
    Items,
    Stock,
    Machines,
    /// Pools of operators, tools and fixtures.
    Resources,
    Calendars,
    Changeovers,
    Downtime,
    Progress,
    Pinned,
    Settings,
}

/// What a column's cells hold, which decides how its header is read and what its cells say about the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holds {
    /// Its header may end in `No`, `Code` or `Name`.
    Name,
    Text,
    Number,
    Duration,
    /// The time of a piece, which may be given as a rate, for many pieces or for a lot.
    RunTime,
    /// A distribution of durations.
    Spread,
    /// A duration since the start, or a date.
    Moment,
    Date,
}

impl Holds {
    pub fn has_time_unit(self) -> bool {
        self.is_duration() || matches!(self, Holds::Spread | Holds::Moment)
    }

    pub fn is_duration(self) -> bool {
        matches!(self, Holds::Duration | Holds::RunTime)
    }

    pub fn is_figure(self) -> bool {
        !matches!(self, Holds::Name | Holds::Text | Holds::Spread)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// As in scenario files, where they have it.
    pub name: &'static str,
    pub holds: Holds,
    pub required: bool,
    /// Lists of other headers, the surest first. Of two headers for one column, the surer is read.
    synonyms: &'static [&'static str],
}

const fn required(name: &'static str, holds: Holds, synonyms: &'static [&'static str]) -> Column {
    Column { name, holds, required: true, synonyms }
}

const fn optional(name: &'static str, holds: Holds, synonyms: &'static [&'static str]) -> Column {
    Column { name, holds, required: false, synonyms }
}

const MACHINE: Column = required("machine", Holds::Name, words::MACHINE);
const ITEM: Column = required("item", Holds::Name, words::ITEM);
const START: Column = optional("start", Holds::Date, words::START);
const TIME_UNIT: Column = optional("time_unit", Holds::Text, words::TIME_UNIT);
const WARMUP: Column = optional("warmup", Holds::Number, &[]);
const VARY: Column = optional("vary", Holds::Text, &[]);
const OBJECTIVE: Column = optional("objective", Holds::Text, &[]);
const FORMAT: Column = optional("format", Holds::Number, &[]);
const NOW: Column = optional("now", Holds::Moment, words::NOW);

/// Columns whose name in scenario files means other things in exports, and the header that is written instead.
const SPELT_OUT: &[(&str, &str)] =
    &[("capacity", "batch_capacity"), ("buffer", "buffer_places"), ("space", "space_per_piece")];

/// The header that can only mean this column.
pub(super) fn spelt_out(column: &'static str) -> &'static str {
    SPELT_OUT.iter().find(|(name, _)| *name == column).map_or(column, |(_, header)| header)
}

const OF_STEP: &[Column] = &[
    optional("step", Holds::Number, words::STEP),
    optional("step_name", Holds::Text, words::STEP_NAME),
    MACHINE,
    optional("setup", Holds::Duration, words::SETUP),
    required("per_unit", Holds::RunTime, words::PER_UNIT),
    optional("base_quantity", Holds::Number, words::BASE_QUANTITY),
    optional("per_sublot", Holds::Duration, words::PER_SUBLOT),
    optional("transfer", Holds::Duration, words::TRANSFER),
    optional("family", Holds::Name, words::FAMILY),
    VARY,
    optional("max_wait", Holds::Duration, words::MAX_WAIT),
    optional("unbroken", Holds::Text, words::UNBROKEN),
];
/// The resources that a step or a machine needs: in our own words, or by the part that they play.
pub(super) const OF_NEEDS: &[Column] = &[
    optional("needs", Holds::Text, words::NEEDS),
    optional("operator", Holds::Name, words::OPERATOR),
    optional("setter", Holds::Name, words::SETTER),
    optional("tool", Holds::Name, words::TOOL),
    optional("fixture", Holds::Name, words::FIXTURE),
];
/// Of a part or an item.
const OF_LOT: &[Column] = &[
    optional("split", Holds::Text, &["分批"]),
    optional("max_sublots", Holds::Number, &["最大批数 最大子批数"]),
    optional("min_sublot", Holds::Number, &["最小批量 最小子批"]),
    optional("max_size", Holds::Number, words::MAX_SIZE),
    optional("kitting", Holds::Text, &["齐套"]),
    optional("space", Holds::Number, words::SPACE),
];
/// Of a product or an order.
const OF_DELIVERY: &[Column] = &[
    optional("release", Holds::Moment, words::RELEASE),
    optional("due", Holds::Moment, words::DUE),
    optional("weight", Holds::Number, words::WEIGHT),
];
/// Of the machine that a step names.
const OF_MACHINE: &[Column] =
    &[optional("count", Holds::Number, &["machinecount 台数"]), optional("machine_order", Holds::Number, &[])];
/// Of a machine, in its own row or in those of its steps.
const OF_EQUIPMENT: &[Column] = &[
    optional("capacity", Holds::Number, words::CAPACITY),
    optional("buffer", Holds::Number, words::BUFFER),
    optional("setup_ahead", Holds::Text, words::SETUP_AHEAD),
    optional("set_up_for", Holds::Text, words::SET_UP_FOR),
];
/// The step that a report or a pin is about. One of the first three is enough, and one of the last two.
const OF_TARGET: &[Column] = &[
    optional("order", Holds::Name, words::ORDER),
    required("product", Holds::Name, words::PRODUCT),
    optional("part", Holds::Name, words::PART),
    required("step", Holds::Number, words::STEP),
    optional("step_name", Holds::Text, words::STEP_NAME),
];

const PRODUCTS: &[&[Column]] = &[
    &[
        optional("order", Holds::Name, words::ORDER),
        required("product", Holds::Name, words::PRODUCT),
        required("part", Holds::Name, words::PART),
        optional("parent", Holds::Name, words::PARENT),
        required("quantity", Holds::Number, words::QUANTITY),
    ],
    OF_STEP,
    OF_NEEDS,
    &[optional("assembly", Holds::Duration, words::ASSEMBLY)],
    OF_DELIVERY,
    &[optional("calendar", Holds::Name, &["assemblycalendar 装配日历"])],
    OF_LOT,
    &[
        optional("part_release", Holds::Moment, words::PART_RELEASE),
        optional("part_item", Holds::Text, &[]),
        optional("every", Holds::Spread, &[]),
        optional("arrivals", Holds::Number, &[]),
        optional("arrival_seed", Holds::Number, &[]),
        optional("drawn_steps", Holds::Spread, &[]),
        optional("drawn_per_unit", Holds::Spread, &[]),
        optional("drawn_due_factor", Holds::Number, &[]),
    ],
    OF_MACHINE,
    OF_EQUIPMENT,
    &[START, NOW, TIME_UNIT, OBJECTIVE, WARMUP, FORMAT],
];
const ROUTING: &[&[Column]] = &[&[ITEM], OF_STEP, OF_NEEDS, OF_LOT, OF_MACHINE, OF_EQUIPMENT, &[TIME_UNIT]];
const ORDERS: &[&[Column]] = &[
    &[required("order", Holds::Name, words::ORDER), ITEM, required("quantity", Holds::Number, words::OPEN_QUANTITY)],
    OF_DELIVERY,
];
const BOM: &[&[Column]] = &[&[
    required("parent", Holds::Name, words::BOM_PARENT),
    // In place of the parent.
    optional("level", Holds::Text, words::LEVEL),
    required("component", Holds::Name, words::COMPONENT),
    optional("per", Holds::Number, words::PER),
    optional("base_quantity", Holds::Number, words::BASE_QUANTITY),
]];
const ITEMS: &[&[Column]] = &[
    &[ITEM, optional("scrap", Holds::Number, words::SCRAP), optional("lead_time", Holds::Duration, words::LEAD_TIME)],
    OF_LOT,
];
const STOCK: &[&[Column]] = &[&[
    ITEM,
    required("quantity", Holds::Number, words::ON_HAND),
    optional("on_order", Holds::Number, words::ON_ORDER),
    optional("at", Holds::Moment, words::AT),
]];
const MACHINES: &[&[Column]] = &[
    &[
        MACHINE,
        optional("count", Holds::Number, words::COUNT),
        optional("calendar", Holds::Name, words::CALENDAR),
        optional("between", Holds::Spread, &[]),
        optional("repair", Holds::Spread, &[]),
    ],
    OF_EQUIPMENT,
    OF_NEEDS,
];
const RESOURCES: &[&[Column]] = &[&[
    required("resource", Holds::Name, words::RESOURCE),
    optional("count", Holds::Number, words::HEADCOUNT),
    optional("calendar", Holds::Name, words::CALENDAR),
    optional("down_from", Holds::Moment, words::DOWN_FROM),
    optional("down_to", Holds::Moment, words::DOWN_TO),
]];
const PROGRESS: &[&[Column]] = &[
    OF_TARGET,
    &[
        required("done", Holds::Number, words::DONE),
        optional("at", Holds::Moment, words::DONE_AT),
        optional("running", Holds::Number, words::RUNNING),
        optional("machine", Holds::Name, words::MACHINE),
        optional("unit", Holds::Number, words::UNIT),
        optional("left", Holds::Duration, words::LEFT),
        optional("set_up", Holds::Text, words::SET_UP),
    ],
];
const PINNED: &[&[Column]] = &[OF_TARGET, &[MACHINE, optional("at", Holds::Moment, words::PINNED_AT)]];
const CALENDARS: &[&[Column]] = &[&[
    required("calendar", Holds::Name, words::CALENDAR),
    optional("days", Holds::Text, &["day weekdays 星期 工作日", "tage wochentage"]),
    optional("from", Holds::Text, words::FROM),
    optional("to", Holds::Text, words::TO),
    optional("holiday", Holds::Date, &["holidays 假日 假期 节假日", "feiertag feiertage"]),
]];
const CHANGEOVERS: &[&[Column]] = &[&[
    MACHINE,
    required("from", Holds::Name, &["fromfamily 从", "von", "fromto vonnach family"]),
    required("to", Holds::Name, &["tofamily 到 至", "nach"]),
    required(
        "time",
        Holds::Duration,
        &["changeover changeovertime setup 时间 换型时间", "zeit dauer rüstzeit duration"],
    ),
]];
const DOWNTIME: &[&[Column]] =
    &[&[MACHINE, required("from", Holds::Moment, words::FROM), required("to", Holds::Moment, words::TO)]];
const SETTINGS: &[&[Column]] =
    &[&[FORMAT, optional("name", Holds::Text, &["scenario 名称"]), START, NOW, TIME_UNIT, OBJECTIVE, VARY, WARMUP]];

struct Definition {
    role: Role,
    /// The name under which its sheet is written.
    sheet: &'static str,
    /// Other names of that sheet.
    synonyms: &'static str,
    /// The column that every row fills in, and a total or a footer does not.
    key: &'static str,
    columns: Vec<Column>,
}

/// In the order in which the sheets are written.
static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let define = |role, sheet, synonyms, key, groups: &[&[Column]]| Definition {
        role,
        sheet,
        synonyms,
        key,
        columns: groups.concat(),
    };
    vec![
        define(Role::Orders, "Orders", words::ORDERS_SHEET, "item", ORDERS),
        define(Role::Products, "Products", "", "machine", PRODUCTS),
        define(Role::Routing, "Routing", words::ROUTING_SHEET, "machine", ROUTING),
        define(Role::Bom, "BOM", words::BOM_SHEET, "component", BOM),
        define(Role::Items, "Items", words::ITEMS_SHEET, "item", ITEMS),
        define(Role::Stock, "Stock", words::STOCK_SHEET, "item", STOCK),
        define(Role::Machines, "Machines", words::MACHINES_SHEET, "machine", MACHINES),
        define(Role::Resources, "Resources", "", "resource", RESOURCES),
        define(Role::Calendars, "Calendars", "calendar shifts 日历 班次 kalender schichten", "calendar", CALENDARS),
        define(Role::Changeovers, "Changeovers", "changeover 换型 rüstmatrix", "time", CHANGEOVERS),
        define(Role::Downtime, "Downtime", "down maintenance 停机 维护 wartung", "from", DOWNTIME),
        define(Role::Progress, "Progress", "fortschritt 进度", "product", PROGRESS),
        define(Role::Pinned, "Pinned", "pins fixiert 锁定", "machine", PINNED),
        define(Role::Settings, "Settings", "scenario 设置 设定 einstellungen", "format", SETTINGS),
    ]
});

impl Role {
    /// The sheets that only mean something beside orders.
    pub const OF_ORDER_BOOK: [Role; 4] = [Role::Orders, Role::Bom, Role::Items, Role::Stock];

    pub fn all() -> impl Iterator<Item = Role> {
        DEFINITIONS.iter().map(|definition| definition.role)
    }

    fn definition(self) -> &'static Definition {
        DEFINITIONS.iter().find(|definition| definition.role == self).expect("every role is defined")
    }

    pub fn columns(self) -> &'static [Column] {
        &self.definition().columns
    }

    pub fn index_of(self, column: &str) -> Option<usize> {
        self.columns().iter().position(|known| known.name == column)
    }

    pub fn sheet_name(self) -> &'static str {
        self.definition().sheet
    }

    pub fn key(self) -> &'static str {
        self.definition().key
    }

    pub fn has_steps(self) -> bool {
        matches!(self, Role::Products | Role::Routing)
    }

    /// Whether its rows are about steps that another sheet describes.
    pub fn refers_to_steps(self) -> bool {
        matches!(self, Role::Progress | Role::Pinned)
    }

    /// The required columns that a table lacks, and has nothing in place of.
    pub fn missing(self, has: impl Fn(&str) -> bool) -> Vec<&'static str> {
        let stand_ins = |column: &str| match column {
            "parent" => &["level"][..],
            "product" if self.refers_to_steps() => &["order", "part"],
            "step" => &["step_name"],
            "done" => &["running"],
            _ => &[],
        };
        let required = self.columns().iter().filter(|column| column.required).map(|column| column.name);
        required.filter(|column| !has(column) && !stand_ins(column).iter().any(|other| has(other))).collect()
    }

    /// The role that a sheet's name states. A name may come in two languages, as in `订单 Orders`.
    pub fn of_sheet(name: &str) -> Option<Role> {
        let find = |name: &str| {
            let key = fold(name);
            let is_named = |known: &&Definition| fold(known.sheet) == key || is_listed(known.synonyms, &key);
            DEFINITIONS.iter().find(is_named).map(|definition| definition.role)
        };
        let (latin, other): (String, String) = name.chars().partition(|&c| c < '\u{2e80}');
        find(name.split(['(', '[', '（']).next().unwrap_or(name))
            .or_else(|| find(&latin).filter(|&role| find(&other) == Some(role)))
    }

    /// The same for a name that an export has dated or numbered, such as `02_orders_export_2027-01-04`.
    pub fn of_export(name: &str) -> Option<Role> {
        let words = name.split(|c: char| !c.is_alphabetic());
        let plain: String = words.filter(|word| !is_listed(words::EXPORT, &fold(word))).collect();
        Role::of_sheet(name).or_else(|| Role::of_sheet(&plain))
    }
}
