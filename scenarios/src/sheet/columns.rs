//! The tables that a workbook may hold, and the headers that their columns go by.

use lotstream_engine::TimeUnit;

/// What a table describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Routing,
    Machines,
    Calendars,
    Changeovers,
    Downtime,
    Settings,
}

/// What a column's cells hold, which decides what they say about the file's habits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holds {
    Text,
    Number,
    Duration,
    /// A number or a date.
    Moment,
}

#[derive(Debug)]
pub(super) struct Column {
    /// As in scenario files.
    pub name: &'static str,
    pub holds: Holds,
    pub required: bool,
    /// Other headers, as [`normalize`] leaves them.
    aliases: &'static str,
}

const fn required(name: &'static str, holds: Holds, aliases: &'static str) -> Column {
    Column { name, holds, required: true, aliases }
}

const fn optional(name: &'static str, holds: Holds, aliases: &'static str) -> Column {
    Column { name, holds, required: false, aliases }
}

const MACHINE: Column = required(
    "machine",
    Holds::Text,
    "machinename machineid machineno workcenter workcentre resource workstation 机器 機器 设备 設備 机床 機床 机台 機台 工作中心 设备名称 設備名稱 机器名称 機器名稱 加工设备 加工設備",
);
const CALENDAR: &str = "shiftcalendar 日历 日曆 班制 工作日历 工作日曆";
const FROM: &str = "start begin 从 從 开始 開始 开始时间 開始時間";
const TO: &str = "end until 到 至 结束 結束 结束时间 結束時間";
const START: Column = optional("start", Holds::Moment, "planstart 计划开始 計劃開始");
const TIME_UNIT: Column = optional("time_unit", Holds::Text, "时间单位 時間單位");
const WARMUP: Column = optional("warmup", Holds::Number, "");
const VARY: Column = optional("vary", Holds::Text, "");
const FORMAT: Column = optional("format", Holds::Number, "");

const ROUTING: &[Column] = &[
    required(
        "product",
        Holds::Text,
        "productname productid productno productnumber order orderno 产品 產品 产品名称 產品名稱 产品编号 產品編號 成品 订单 訂單",
    ),
    required(
        "part",
        Holds::Text,
        "partname partno partnumber partid item component 零件 部件 零部件 工件 零件名称 零件名稱 零件号 零件號 零件编号 零件編號 物料 料号 料號",
    ),
    optional("parent", Holds::Text, "parentpart subassembly goesinto 父件 父项 父項 上级 上級 上级零件 上級零件"),
    required("quantity", Holds::Number, "qty pieces pcs batchsize lotsize orderqty 数量 數量 批量 件数 件數"),
    optional(
        "step",
        Holds::Number,
        "stepno stepnumber seq sequence opno operationno operationnumber opseq op operation 工序 工序号 工序號 工步 步骤 步驟 顺序 順序",
    ),
    MACHINE,
    optional(
        "setup",
        Holds::Duration,
        "setuptime 准备时间 準備時間 准备工时 準備工時 换型时间 換型時間 调整时间 調整時間 换模时间 換模時間 准备 準備",
    ),
    required(
        "per_unit",
        Holds::Duration,
        "timeperunit perpiece timeperpiece unittime runtimeperunit cycletime runtime processingtime 单件工时 單件工時 单件时间 單件時間 单件加工时间 單件加工時間 单位工时 單位工時 单位时间 單位時間 加工时间 加工時間 工时 工時",
    ),
    optional("per_sublot", Holds::Duration, "timepersublot perlot perbatch 每批时间 每批時間"),
    optional("transfer", Holds::Duration, "transfertime movetime 转运时间 轉運時間 搬运时间 搬運時間"),
    optional("family", Holds::Text, "setupfamily 族 产品族 產品族 换型族 換型族"),
    optional(
        "assembly",
        Holds::Duration,
        "assemblytime 装配 裝配 装配时间 裝配時間 装配工时 裝配工時 組裝時間 组装时间",
    ),
    optional("release", Holds::Moment, "releasedate releasetime 投产日期 投產日期 下达日期 下達日期 释放时间 釋放時間"),
    optional("due", Holds::Moment, "duedate duetime deadline 交期 交货期 交貨期 交货日期 交貨日期 截止日期"),
    optional("weight", Holds::Number, "权重 權重"),
    optional("calendar", Holds::Text, "assemblycalendar 装配日历 裝配日曆"),
    optional("split", Holds::Text, "分批"),
    optional("max_sublots", Holds::Number, "最大批数 最大批數 最大子批数 最大子批數"),
    optional("min_sublot", Holds::Number, "最小批量 最小子批"),
    optional("kitting", Holds::Text, "齐套 齊套"),
    VARY,
    optional("every", Holds::Text, ""),
    optional("arrivals", Holds::Number, ""),
    optional("count", Holds::Number, "machinecount 台数 台數"),
    optional("machine_order", Holds::Number, ""),
    START,
    TIME_UNIT,
    WARMUP,
    FORMAT,
];
const MACHINES: &[Column] = &[
    MACHINE,
    optional("count", Holds::Number, "units quantity qty 台数 台數 数量 數量"),
    optional("calendar", Holds::Text, CALENDAR),
    optional("between", Holds::Text, ""),
    optional("repair", Holds::Text, ""),
];
const CALENDARS: &[Column] = &[
    required("calendar", Holds::Text, CALENDAR),
    optional("days", Holds::Text, "day weekdays 星期 工作日"),
    optional("from", Holds::Text, FROM),
    optional("to", Holds::Text, TO),
    optional("holiday", Holds::Moment, "holidays 假日 假期 节假日 節假日"),
];
const CHANGEOVERS: &[Column] = &[
    MACHINE,
    required("from", Holds::Text, "fromfamily 从 從"),
    required("to", Holds::Text, "tofamily 到 至"),
    required("time", Holds::Duration, "changeover changeovertime setup 时间 時間 换型时间 換型時間"),
];
const DOWNTIME: &[Column] = &[MACHINE, required("from", Holds::Moment, FROM), required("to", Holds::Moment, TO)];
const SETTINGS: &[Column] =
    &[FORMAT, optional("name", Holds::Text, "scenario 名称 名稱"), START, TIME_UNIT, VARY, WARMUP];

impl Role {
    pub const EXTRAS: [Role; 5] = [Role::Machines, Role::Calendars, Role::Changeovers, Role::Downtime, Role::Settings];

    pub fn columns(self) -> &'static [Column] {
        match self {
            Role::Routing => ROUTING,
            Role::Machines => MACHINES,
            Role::Calendars => CALENDARS,
            Role::Changeovers => CHANGEOVERS,
            Role::Downtime => DOWNTIME,
            Role::Settings => SETTINGS,
        }
    }

    /// Whether a sheet's name says that it has this role.
    pub fn is_named(self, sheet: &str) -> bool {
        let names = match self {
            Role::Routing => "routing routings routes route 工艺路线 工藝路線 工艺 工藝",
            Role::Machines => "machines machine workcenters workcentres resources 机器 機器 设备 設備",
            Role::Calendars => "calendars calendar shifts 日历 日曆 班次",
            Role::Changeovers => "changeovers changeover 换型 換型",
            Role::Downtime => "downtime down maintenance 停机 停機 维护 維護",
            Role::Settings => "settings scenario 设置 設置 設定",
        };
        names.split(' ').any(|name| name == normalize(sheet).0)
    }

    /// The column that a header stands for, and how loosely: 0 for its own name.
    pub fn column(self, header: &str) -> Option<(usize, usize)> {
        let header = normalize(header).0;
        if header == "name" && matches!(self, Role::Machines | Role::Calendars) {
            return Some((0, 1));
        }
        self.columns().iter().enumerate().find_map(|(index, column)| {
            let alias = column.aliases.split_whitespace().any(|alias| alias == header);
            (column.name.replace('_', "") == header).then_some((index, 0)).or(alias.then_some((index, 1)))
        })
    }
}

pub(super) fn time_unit(text: &str) -> Option<TimeUnit> {
    match text.trim().trim_end_matches('.').to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" | "秒" => Some(TimeUnit::Seconds),
        "min" | "mins" | "minute" | "minutes" | "分" | "分钟" | "分鐘" => Some(TimeUnit::Minutes),
        "h" | "hr" | "hrs" | "hour" | "hours" | "时" | "時" | "小时" | "小時" => Some(TimeUnit::Hours),
        "d" | "day" | "days" | "天" => Some(TimeUnit::Days),
        _ => None,
    }
}

/// A header in lower case without spaces, signs and what is in brackets; and that remark.
pub(super) fn normalize(header: &str) -> (String, String) {
    let header = header[..header.floor_char_boundary(200)].to_lowercase();
    let (name, remark) = header.split_once(['(', '[', '（']).unwrap_or((&header, ""));
    let remark = remark.split([')', ']', '）', '/']).next().unwrap_or("");
    (name.chars().filter(|c| c.is_alphanumeric()).collect(), remark.trim().to_owned())
}
