//! Rows that are not entries: totals and remarks.

use ksink_show::Result;
use ksink_show::words::number;

use super::column::Column;
use super::columns::Columns;
use super::usual::{LENGTH, LON, NAME, PEOPLE, POSITION};
use crate::quantity::normalised;

const TOTALS: [&str; 16] = [
    "total",
    "totals",
    "sum",
    "grand total",
    "subtotal",
    "sub-total",
    "total population",
    "total people",
    "summe",
    "gesamt",
    "totale",
    "totaal",
    "合計",
    "計",
    "総計",
    "小計",
];

#[inline]
pub(super) fn is_total_label(text: &str) -> bool {
    // Every name of a table is asked, and its first letter clears most.
    let first = text.bytes().next().map(|byte| byte.to_ascii_lowercase());
    TOTALS.iter().any(|label| label.bytes().next() == first)
        && TOTALS.iter().any(|label| label.eq_ignore_ascii_case(text.trim_end_matches([':', '：', ' '])))
}

/// Whether a label is like "North Total", "Total (2 towns)", pandas' "All", or a total in a
/// language in which the word may also name a place.
#[inline]
pub(super) fn mentions_total(label: &[u8]) -> bool {
    let is_total_word = |word: &[u8]| {
        (3..=11).contains(&word.len()) && {
            let mut lower = [0; 11];
            lower.iter_mut().zip(word).for_each(|(lower, byte)| *lower = byte.to_ascii_lowercase());
            matches!(
                &lower[..word.len()],
                b"total"
                    | b"totals"
                    | b"sum"
                    | b"subtotal"
                    | b"overall"
                    | b"summe"
                    | b"gesamt"
                    | b"gesamtsumme"
                    | b"insgesamt"
                    | b"zusammen"
                    | b"totale"
                    | b"totaal"
                    | b"totaux"
                    | b"ensemble"
                    | b"somme"
                    | b"suma"
                    | b"soma"
                    | b"somma"
                    | b"summa"
                    | b"totalt"
                    | b"ialt"
                    | b"razem"
                    | b"celkem"
                    | b"spolu"
                    | b"toplam"
                    | b"ukupno"
                    | b"jumlah"
            )
        }
    };
    label == b"All"
        || label.split(|byte| !byte.is_ascii_alphabetic()).any(is_total_word)
        || !label.is_ascii() && mentions_total_in_other_letters(label)
}

/// Whether a key could as well label a row of totals.
#[inline]
pub(super) fn is_like_total(key: &str) -> bool {
    is_total_label(key) || mentions_total(key.as_bytes())
}

fn mentions_total_in_other_letters(label: &[u8]) -> bool {
    const WORDS: [&str; 22] = [
        "合計",
        "総計",
        "総数",
        "小計",
        "合计",
        "总计",
        "小计",
        "總計",
        "합계",
        "총계",
        "소계",
        "Итого",
        "ИТОГО",
        "итого",
        "Всего",
        "ВСЕГО",
        "Разом",
        "Ogółem",
        "Yhteensä",
        "Összesen",
        "Σύνολο",
        "المجموع",
    ];
    label.ends_with("計".as_bytes())
        || WORDS.iter().any(|word| label.starts_with(word.as_bytes()) || label.ends_with(word.as_bytes()))
}

/// Whether `total` is `sum` but for rounding: of the rows, or of itself to its last digit that is not 0.
fn is_rounded(total: f64, sum: f64, slack: f64) -> bool {
    let step = (1..16).map(|power| 10_f64.powi(power)).take_while(|step| total % step == 0.0).last();
    (total - sum).abs() <= (slack * sum).max((step.unwrap_or(0.0) / 2.0).min(0.1 * sum))
}

/// The first of the suspects whose people are the sum of some rows just above it, or of all below.
pub(super) fn first_subtotal(columns: &Columns, suspects: &[usize]) -> Option<usize> {
    let people = Some(columns.values(PEOPLE)).filter(|people| !people.is_empty())?;
    let has_own_position =
        |index: usize| match columns.values(POSITION).get(index.saturating_sub(1)..index + 2) {
            Some(&[before, own, after]) => (own - before) * (after - own) > 0.0,
            _ => false,
        };
    // A table in which thousands of labels say "total" is using the word for something else.
    suspects.iter().copied().take(1000).filter(|&index| !has_own_position(index)).find(|&index| {
        let (own, mut sum) = (people[index], 0.0);
        let sums = people[..index].iter().rev().map(|people| {
            sum += people;
            sum
        });
        // Among the sums of a few rows, some is near any figure. So only the sum of all may be off by more than rounding.
        let (above, below) = (&people[..index], &people[index + 1..]);
        let is_of_all = |others: &[f64]| others.len() > 1 && is_rounded(own, others.iter().sum(), 0.05);
        let is_grand = above.is_empty() && is_of_all(below) || below.is_empty() && is_of_all(above);
        own > 0.0
            && (is_grand || sums.take_while(|&sum| sum <= 1.2 * own).any(|sum| is_rounded(own, sum, 0.001)))
    })
}

/// Whether a row's only text is plainly a comment, a source or a footnote.
pub(super) fn is_remark(text: &str) -> bool {
    let text = normalised(text);
    ["#", "//", "```", "*", "※", "source", "note", "出典", "注", "©"]
        .iter()
        .any(|start| text.starts_with(start))
}

/// Whether the `last` row's distance is a summary of those above, and not a place's own.
fn sums_up_distances(columns: &Columns, last: usize) -> bool {
    let column = [POSITION, LENGTH].into_iter().find(|&column| columns.has(column));
    let Some((&own, above)) = columns.values(column.unwrap_or(LON)).split_last() else { return false };
    let is_near = |other: f64| (own - other).abs() <= 1e-9 * own.abs();
    is_near(above.iter().filter(|value| !value.is_nan()).sum())
        || column == Some(POSITION) && is_near(above[last - 1])
        || own.is_nan() && above[0].is_nan()
}

/// Leaves out a last row of totals. `label` is the entry that is labelled as one, if any is.
pub(super) fn drop_totals(columns: &mut Columns, label: Option<usize>) -> Result<()> {
    let Some(last) = columns.count.checked_sub(1) else { return Ok(()) };
    if let Some(index) = label.filter(|&index| index < last) {
        let message = "this looks like a row of totals, but more rows follow. Remove it, or rename it if it is a place.";
        return Err(columns.fault(index, NAME, message));
    }
    let people = columns.values(PEOPLE);
    let (own, others) =
        people.split_last().map_or((f64::NAN, 0.0), |(own, others)| (*own, others.iter().sum()));
    // Totals are often taken before the rows are rounded.
    let is_sum = |slack: f64| is_rounded(own, others, slack);
    let is_exact = (own - others).abs() <= 1e-9 * others;
    let is_blank =
        |column: Column, index: usize| columns.values(column).get(index).is_some_and(|value| value.is_nan());
    let is_nowhere = match () {
        () if columns.has(POSITION) => is_blank(POSITION, last),
        () if columns.has(LENGTH) => last > 1 && is_blank(LENGTH, last - 1),
        () => is_blank(LON, last),
    };
    let is_total = if label.is_some() {
        // A row with a distance of its own may be a place, so its sum must be close.
        let is_placed = columns.has(POSITION) && !sums_up_distances(columns, last);
        let is_borne_out = if is_placed { (own - others).abs() <= 0.01 * others } else { is_sum(0.05) };
        if !is_nowhere && !own.is_nan() && !is_borne_out {
            let message = format!(
                "this row is labelled as a total, but the rows above sum to {}. Remove it, or rename it if it is a place.",
                number(others)
            );
            return Err(columns.fault(last, PEOPLE, message));
        }
        true
    } else if last >= 2 && others > 0.0 && (is_exact || is_sum(0.0) && columns.text(NAME, last).is_none()) {
        let is_only_unnamed = columns.text(NAME, last).is_none()
            && (0..last).all(|index| columns.text(NAME, index).is_some())
            && sums_up_distances(columns, last);
        let is_unlikely = (last >= 4 || columns.has(NAME)) && is_exact;
        if !is_nowhere && !is_only_unnamed && is_unlikely && columns.header.schema.is_alone {
            columns.notes.push(format!("row {} has as many people as all the others; it was read as a place, so remove it if it is a total", columns.rows.of(last)));
        }
        is_nowhere || is_only_unnamed
    } else {
        false
    };
    if is_total {
        columns
            .notes
            .push(format!("left out {}, which holds totals", columns.row_name(columns.rows.of(last))));
        columns.truncate(last);
    }
    Ok(())
}
