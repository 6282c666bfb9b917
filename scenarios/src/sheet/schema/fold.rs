//! One spelling for the many in which a header is typed.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// Pairs of a traditional character and its simplified form, for the words that headers use.
const SIMPLIFIED: &str = "產产機机設设備备臺台稱称編编號号碼码訂订單单項项級级數数驟骤順顺準准時时間间換换調调轉转運运\
                          裝装組组達达釋释貨货權权曆历齊齐從从開开結结計计劃划畫划節节藝艺線线維维護护鐘钟標标週周\
                          資资類类庫库現现損损廢废購购購购個个製制總总匯汇頁页審审銷销務务領领預预實实輸输\
                          與与層层對对週周無无優优點点種种額额餘余剩剩價价業业內内說说採采檔档鍾钟";

fn simplified(sign: char) -> char {
    static PAIRS: LazyLock<FxHashMap<char, char>> =
        LazyLock::new(|| SIMPLIFIED.chars().step_by(2).zip(SIMPLIFIED.chars().skip(1).step_by(2)).collect());
    PAIRS.get(&sign).copied().unwrap_or(sign)
}

/// In lower case, without accents, in simplified Chinese, and with its signs and spaces.
pub(super) fn plain(text: &str) -> String {
    let text = &text[..text.floor_char_boundary(200)];
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    let unaccented: String = text.nfkd().filter(|c| !is_accent(c)).nfc().flat_map(char::to_lowercase).collect();
    unaccented.replace('ß', "ss").chars().map(|c| if c < '\u{4e00}' { c } else { simplified(c) }).collect()
}

/// Only the letters and digits of [`plain`]. `Rüstzeit`, `RUESTZEIT` and `Rustzeit` come out the same.
pub(in crate::sheet) fn fold(text: &str) -> String {
    let mut key = String::new();
    for sign in plain(text).chars().filter(|c| c.is_alphanumeric()) {
        if sign != 'e' || !key.ends_with(['a', 'o', 'u']) {
            key.push(sign);
        }
    }
    key
}
