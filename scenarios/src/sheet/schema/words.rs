//! What ERP systems and people call each column: lists of words, as [`fold`] would leave them apart
//! from accents.
//!
//! A column's first list holds the headers that stored files rely on. New words go into the later
//! lists, so that they never take a column away from those. Endings such as `No`, `Code`, `Name` and
//! `Time`, and beginnings such as `Std`, need not be listed.

use super::fold;

pub(in crate::sheet) fn is_listed(list: &str, key: &str) -> bool {
    list.split_whitespace().any(|word| fold(word) == key)
}

/// Whether one of the words is somewhere in a text.
pub(in crate::sheet) fn mentions(text: &str, list: &str) -> bool {
    let key = fold(text);
    list.split_whitespace().any(|word| key.contains(&fold(word)))
}

pub(in crate::sheet) fn yes_or_no(text: &str) -> Option<bool> {
    // Folding would make 1 of `-1` and `1%`.
    let key = Some(fold(text)).filter(|_| text.chars().all(char::is_alphanumeric)).unwrap_or_default();
    let is_yes = is_listed(hints::YES, &key) || ["✓", "✔", "√"].contains(&text);
    (is_yes || is_listed(hints::NO, &key)).then_some(is_yes)
}

type Synonyms = &'static [&'static str];

pub(super) const ORDER: Synonyms = &[
    "orderno 订单",
    "workorder wo productionorder prodorder shoporder manufacturingorder mo joborder fertigungsauftrag fa aufnr \
     auftrag auftrags 工单 生产订单 生产单 制令 制令单 任务单 工令 製造指図 ordre of ordredefabrication orden ordine ordem",
    "job 作业",
    "salesorder so customerorder kundenauftrag 销售订单 销售单 客户订单 commande pedido 注文 受注",
];
const PRODUCTS: &str =
    "finishedgood finishedproduct enditem fg produkt erzeugnis endprodukt produit producto prodotto produto 制品";
pub(super) const PRODUCT: Synonyms =
    &["productname productid productno productnumber 产品 产品名称 产品编号 成品", PRODUCTS];
const PARTS: &str = "material matnr article sku pn stockcode workpiece teil teile artikel sach bauteil werkstück 品号 图号 存货 \
                     品目 品番 部品 pièce pieza artículo articolo peça";
pub(super) const PART: Synonyms = &[
    "partname partno partnumber partid item component 零件 部件 零部件 工件 零件名称 零件号 零件编号 物料 料号",
    PARTS,
    "komponente 品名",
];
pub(super) const ITEM: Synonyms =
    &["part 零件 部件 零部件 工件 物料 料号", PARTS, "product 产品 成品", PRODUCTS, "component komponente job 品名"];
const PARENTS: &str = "parentitem parentmaterial nextassembly usedin baugruppe oberteil übergeordnet übergeordnetesteil \
                       kopfmaterial 母件 父物料 父项物料 父件物料 上级物料 主件 亲品目 composé padre";
pub(super) const PARENT: Synonyms = &["parentpart subassembly goesinto 父件 父项 上级 上级零件", PARENTS];
pub(super) const BOM_PARENT: Synonyms =
    &["parentpart subassembly goesinto 父件 父项 上级 上级零件", PARENTS, "assembly product bom 产品 成品", PRODUCTS];
pub(super) const LEVEL: Synonyms =
    &["lvl bomlevel explosionlevel indent stufe ebene auflösungsstufe 层级 层次 阶层 级别 niveau nivel livello"];
pub(super) const COMPONENT: Synonyms = &[
    "child childitem childpart componentitem componentpart mtlpart komponente komponenten unterteil idnrk 子件 子项 \
     子物料 子项物料 子件物料 组件 元件 子品目 composant componente",
    "item part 零件 部件 零部件 物料 料号",
    PARTS,
];

const QUANTITIES: &str = "orderquantity orderedqty qtyordered quantityordered jobqty prodqty productionqty productionquantity \
                          plannedqty plannedquantity requiredqty qtyrequired reqqty targetqty lotqty batchqty demand menge \
                          auftragsmenge sollmenge gesamtmenge bestellmenge stückzahl anzahl stück losgröße gamng 订单数量 \
                          计划数量 生产数量 需求数量 工单数量 订单量 quantité qté cantidad quantità quantidade qtd";
pub(super) const QUANTITY: Synonyms = &["qty pieces pcs batchsize lotsize orderqty 数量 批量 件数", QUANTITIES];
/// What is left of an order counts before what was ordered.
pub(super) const OPEN_QUANTITY: Synonyms = &[
    "openqty openquantity qtyopen remainingqty remainingquantity qtyremaining outstandingqty outstandingquantity \
     offenemenge restmenge 未完成数量 未交数量 剩余数量",
    "qty pieces pcs orderqty 数量 件数",
    QUANTITIES,
];
pub(super) const PER: Synonyms = &[
    "qtyper quantityper qtyperparent quantityperparent qtyperassembly quantityperassembly qtyperunit quantityperunit \
     perparent perassembly perunit usage usageqty componentqty componentquantity bomqty einsatzmenge komponentenmenge \
     mengeproeinheit mengeprostück 用量 单位用量 单件用量 组成用量 标准用量 用量分子 单耗 员数",
    "quantity qty pieces pcs menge anzahl stückzahl 数量 quantité qté cantidad quantità quantidade",
];
pub(super) const BASE_QUANTITY: Synonyms =
    &["", "baseqty basismenge bmsch bezugsmenge 基本数量 基准数量 基础数量 基数 底数 用量分母 工时批量"];
pub(super) const ON_HAND: Synonyms = &[
    "available availableqty qtyavailable availablequantity freestock unrestricted unrestrictedstock verfügbar \
     freiverwendbar labst 可用量 可用数量 可用库存",
    "onhand onhandqty qtyonhand quantityonhand onhandquantity qoh stock instock stockqty inventory balance bestand \
     lagerbestand 库存 库存数量 库存量 现存量 现有量 结存数量 在库数 existencias giacenza estoque",
    "qty pieces pcs menge anzahl 数量 quantité qté cantidad quantità quantidade",
];
pub(super) const ON_ORDER: Synonyms =
    &["onorderqty qtyonorder quantityonorder incoming incomingqty inbound intransit \
     scheduledreceipts openpoqty bestellt bestellbestand 在途 在途量 在途数量"];
pub(super) const AT: Synonyms =
    &["arrives arrival arrivaldate eta expected expecteddate expectedreceiptdate receiptdate deliverydate delivery \
     availableat availablefrom availabledate due duedate liefertermin lieferdatum zugang zugangsdatum verfügbarab \
     到货日期 预计到货 预计到货日期 交货日期 交期"];
pub(super) const SCRAP: Synonyms = &[
    "scraprate scrapfactor scrappercent scrappct ausschuss ausschussquote 损耗率 废品率 报废率 不良率 损耗 rebut merma",
];
pub(super) const LEAD_TIME: Synonyms =
    &["lead lt purchaseleadtime purchasingleadtime supplierleadtime planneddeliverytime deliverytime lieferzeit \
     planlieferzeit wiederbeschaffungszeit wbz 提前期 采购提前期 采购周期 前置时间 délai"];

pub(super) const STEP: Synonyms = &[
    "stepno stepnumber seq sequence opno operationno operationnumber opseq op operation 工序 工序号 工步 步骤 顺序",
    "oper opr opn operseq oprseq operationseq operationsequence routingstep processstep vorgang vorgangs vornr \
     arbeitsgang arbeitsgangs avo afo ag arbeitsfolge schritt 工序顺序 工序序号 工顺 operación operazione operação fase",
    "task process activity stage 工程",
];
pub(super) const STEP_NAME: Synonyms = &[
    "",
    "operationname opname opername operationdescription opdescription opdesc operdesc operationdesc stepdescription \
     operationtext operationshorttext taskname processname vorgangstext vorgangsbezeichnung kurztextvorgang \
     arbeitsgangbezeichnung tätigkeit ltxa1 工序名称 工序描述 工序内容 工序说明 作业名称 工程名",
];
pub(super) const MACHINE: Synonyms = &[
    "machinename machineid machineno workcenter workcentre resource workstation 机器 设备 机床 机台 工作中心 设备名称 \
     机器名称 加工设备",
    "mach machines wc workctr wrkctr equipment station maschine maschinen arbeitsplatz arbeitsplatzs arbpl ressource anlage \
     工位 工作站 资源 机械 作业区 poste postedecharge postedetravail máquina centrodetrabajo macchina centrodilavoro",
    "machinegroup resourcegroup resourcegrp maschinengruppe 设备组",
];
pub(super) const SETUP: Synonyms = &[
    "setuptime 准备时间 准备工时 换型时间 调整时间 换模时间 准备",
    "su estset changeover rüst rüsten rüstzeit tr einrichtzeit 换型 换模 换线 调机 调试 准结 准终 段取 段取り réglage \
     tempsderéglage tempsdepréparation preparación tiempodepreparación attrezzaggio",
];
pub(super) const PER_UNIT: Synonyms = &[
    "timeperunit perpiece timeperpiece unittime runtimeperunit cycletime runtime processingtime 单件工时 单件时间 \
     单件加工时间 单位工时 单位时间 加工时间 工时",
    "run running cycle ct processing processtime proctime machinetime machinehours machiningtime operationtime optime piecetime \
     runrate productionrate stückzeit te einzelzeit zeitjeeinheit bearbeitung bearbeitungszeit maschinenzeit taktzeit \
     zykluszeit laufzeit fertigungszeit 加工 单件 运行 机器工时 机器时间 作业时间 定额工时 工时定额 节拍 周期时间 \
     tempsunitaire tempsdecycle tempsopératoire tiempounitario tiempodeciclo tiempodeproceso tempociclo tempounitario",
    "time duration rate output throughput zeit dauer vorgabezeit leistung 时间 时长 产能 temps durée tiempo duración tempo",
];
pub(super) const PER_SUBLOT: Synonyms =
    &["timepersublot perlot perbatch 每批时间", "timeperlot timeperbatch lottime batchtime fixedtime chargenzeit"];
pub(super) const TRANSFER: Synonyms =
    &["transfertime movetime 转运时间 搬运时间", "move transport transportzeit übergangszeit 转运 搬运 移动 运输"];
pub(super) const FAMILY: Synonyms = &["setupfamily 族 产品族 换型族", "setupgroup rüstfamilie rüstgruppe"];
pub(super) const MAX_SIZE: Synonyms = &["", "maxsublotsize 最大子批"];
pub(super) const ASSEMBLY: Synonyms = &["assemblytime 装配 装配时间 装配工时 组装时间", "montagezeit"];
pub(super) const RELEASE: Synonyms = &[
    "releasedate releasetime 投产日期 下达日期 释放时间",
    "earlieststart earlieststartdate notbefore readytime readydate arrivaltime freigabe freigabedatum frühesterstart 最早开始 \
     最早开工日期",
];
pub(super) const PART_RELEASE: Synonyms = &["", "materialdate materialavailable materialtermin 到料日期"];
pub(super) const DUE: Synonyms = &[
    "duedate duetime deadline 交期 交货期 交货日期 截止日期",
    "dueby datedue promisedate promiseddate requireddate daterequired reqduedate needdate needby needbydate deliverydate shipdate \
     liefertermin lieferdatum fälligkeit fälligkeitsdatum endtermin eckendtermin termin bedarfstermin 需求日期 交付日期 \
     要求完工日期 纳期 納期 échéance datedelivraison fechadeentrega dataconsegna",
    "requesteddate requesteddeliverydate wunschtermin",
];
pub(super) const WEIGHT: Synonyms = &["权重", "tardinessweight priorityweight gewichtung"];

pub(super) const COUNT: Synonyms = &["units quantity qty 台数 数量", "numberofmachines machinecount anzahl"];
pub(super) const CALENDAR: Synonyms = &["shiftcalendar 日历 班制 工作日历", "kalender schichtmodell shiftpattern"];
pub(super) const FROM: Synonyms = &["start begin 从 开始 开始时间", "starttime von beginn"];
pub(super) const TO: Synonyms = &["end until 到 至 结束 结束时间", "endtime bis ende"];
pub(super) const START: Synonyms = &["planstart 计划开始"];
pub(super) const TIME_UNIT: Synonyms = &["时间单位", "zeiteinheit"];

pub(super) const NOW: Synonyms = &["", "asof jetzt 当前时间"];

pub(super) const MAX_WAIT: Synonyms =
    &["", "maximumwait maxwaiting maximumwaiting maxwartezeit maximalewartezeit 最长等待 最大等待"];
pub(super) const UNBROKEN: Synonyms =
    &["", "uninterrupted uninterruptible noninterruptible nichtunterbrechbar 不可中断"];
pub(super) const NEEDS: Synonyms =
    &["", "requires requiredresources resourcesneeded secondaryresource secondaryresources benötigt 所需资源 辅助资源"];
pub(super) const OPERATOR: Synonyms = &["", "operators worker workers bediener werker 操作员 操作工"];
pub(super) const SETTER: Synonyms = &["", "setters setupoperator einrichter 调机员"];
pub(super) const TOOL: Synonyms = &["", "tools tooling mold mould werkzeug 模具 刀具"];
pub(super) const FIXTURE: Synonyms = &["", "fixtures jig vorrichtung 夹具 工装"];
pub(super) const SPACE: Synonyms = &["", "spaceperpiece spaceperunit loadspace platzbedarf 单件占位"];
pub(super) const CAPACITY: Synonyms =
    &["", "batchcapacity ovencapacity furnacecapacity piecesperload chargenkapazität 装炉量", "kapazität 容量"];
pub(super) const BUFFER: Synonyms = &["", "bufferplaces bufferslots pufferplätze 缓存位", "buffersize puffer 缓冲"];
pub(super) const SETUP_AHEAD: Synonyms = &["", "anticipatorysetup vorrüsten 提前换型"];
pub(super) const SET_UP_FOR: Synonyms = &["", "currentfamily initialfamily gerüstetfür rüstzustand 当前产品族"];

pub(super) const RESOURCE: Synonyms = &["ressource 资源", "pool resources"];
pub(super) const HEADCOUNT: Synonyms = &["units quantity qty 数量", "headcount people persons number anzahl 人数"];
pub(super) const DOWN_FROM: Synonyms = &["awayfrom absentfrom abwesendvon 缺勤开始", "down"];
pub(super) const DOWN_TO: Synonyms = &["downuntil awayto awayuntil absentto absentuntil abwesendbis 缺勤结束"];

pub(super) const DONE: Synonyms = &[
    "qtydone doneqty quantitydone piecesdone goodqty qtygood goodquantity yield gutmenge 合格数量 完成数量 完工数量",
    "completed complete qtycompleted qtycomplete completedqty quantitycompleted completedquantity finished finishedqty \
     confirmedqty confirmedquantity fertig erledigt rückmeldemenge 已完成 报工数量",
];
pub(super) const DONE_AT: Synonyms = &["doneat finishedat completedat fertigam 完成时间 完工时间"];
pub(super) const RUNNING: Synonyms =
    &["runningqty qtyrunning piecesrunning onmachine inarbeit 加工中 加工中数量", "inprogress qtyinprogress"];
pub(super) const UNIT: Synonyms = &["machineunit unitno"];
pub(super) const LEFT: Synonyms = &["timeleft remainingtime timeremaining restzeit restlaufzeit 剩余时间"];
pub(super) const SET_UP: Synonyms = &["stillsetup gerüstet"];
pub(super) const PINNED_AT: Synonyms = &["startat startsat pinnedat", "start starttime begin beginn 开始 开始时间"];

pub(super) const ROUTING_SHEET: &str = "routings routes route 工艺路线 工艺 arbeitsplan arbeitspläne gammes";
pub(super) const ORDERS_SHEET: &str = "order orderbook openorders salesorders customerorders workorders productionorders demand \
                                       aufträge auftrag kundenaufträge fertigungsaufträge 订单 销售订单 生产订单 工单 commandes pedidos";
pub(super) const BOM_SHEET: &str = "boms billofmaterial billofmaterials billsofmaterial billsofmaterials components \
                                    stückliste stücklisten 物料清单 bom表 用料清单 nomenclature nomenclatures";
pub(super) const ITEMS_SHEET: &str = "item itemmaster parts partmaster materials materialmaster articles artikel artikelstamm \
                                      materialstamm teilestamm 物料 物料主数据 物料档案";
pub(super) const STOCK_SHEET: &str = "stocks inventory onhand bestand bestände lagerbestand lager 库存 现存量";
pub(super) const MACHINES_SHEET: &str = "machine workcenters workcentres 机器 设备 工作中心 maschinen arbeitsplätze";
/// What an export adds to the name of a file.
pub(super) const EXPORT: &str = "export erp list data table report 导出";

/// The endings of a header for names, with those that make it an identifier first.
pub(super) const IDENTIFIER: &str = "no nr num number nummer id code key ref 号 号码 编号 编码 代码 代号 番号 コード";
pub(super) const DESCRIPTION: &str = "name description desc bezeichnung 名称 名 描述";
/// What may stand before and after the header of a time.
pub(super) const BEFORE_TIME: &str =
    "std standard planned plan est estimated avg average machine op soll 标准 计划 额定";
pub(super) const AFTER_TIME: &str = "time duration std standard 时间 工时";
pub(super) const UNIT_HEADER: &str = "unit units uom um unitofmeasure basis einheit einh 单位 unité unidad";

/// Words that do not name a column, but say something about a header or a row.
pub(super) mod hints {
    pub(in crate::sheet) const DESCRIPTIVE: &str = super::DESCRIPTION;
    pub(in crate::sheet) const LIKE_QUANTITY: &str =
        "qty quant cant menge anzahl stück pieces pcs units amount size volume lot batch 数 量";
    pub(in crate::sheet) const LOT_SIZE: &str = "lot batch losgröße 批量";
    pub(in crate::sheet) const OF_A_PIECE: &str =
        "unit piece pc part cycle stück einheit einzel takt zyklus 单件 单位 节拍";
    pub(in crate::sheet) const RATE: &str = "rate output throughput leistung 产能";
    pub(in crate::sheet) const VAGUE_TIME: &str =
        "time duration zeit dauer 时间 时长 temps durée tiempo duración tempo";
    pub(in crate::sheet) const ABOUT_TIMES: &str = "time duration unit zeit einheit angaben 时间 工时 单位";
    pub(in crate::sheet) const NO_PIECES: &str = "k 000 000s 1000 1000s x1000 100 100s x100 thousand thousands hundreds tsd dozen doz kg g t lb \
                                                 lbs m l pallets boxes cases 千 万 千件 万件 箱 吨 公斤";
    pub(in crate::sheet) const TOTAL: &str = "total totals subtotal grandtotal sum summe gesamt gesamtsumme zwischensumme ergebnis \
                                             gesamtergebnis totale";
    pub(in crate::sheet) const TOTAL_IN_CHINESE: &str = "合计 小计 总计 汇总 共计";
    pub(in crate::sheet) const FOOTER: &str = "printed page exported generated created prepared approved report end records rows source note \
                                              notes gedruckt seite erstellt stand";
    pub(in crate::sheet) const ALSO_A_NAME: &str = "end source stand note prepared";
    pub(in crate::sheet) const FOOTER_IN_CHINESE: &str = "制表 打印 审核 导出 备注 页";
    pub(in crate::sheet) const NO_MACHINE: &str = "total sum priority prio cost price value date no nr id index year week summe priorität \
                                                  合计 总计 序号 优先级";
    pub(in crate::sheet) const NO_SEQUENCE: &str = "task process activity stage";
    /// Headers that may as well count hours, minutes or shelves.
    pub(in crate::sheet) const VAGUE_SIZE: &str = "capacity kapazität 容量 buffer buffersize puffer 缓冲 space";
    pub(super) const YES: &str = "yes y true x 1 ja j wahr oui vrai si 是";
    pub(super) const NO: &str = "no n false 0 nein falsch non faux 否";
    pub(in crate::sheet) const NO_FAMILY: &str = "none na keine ohne 无";
}
