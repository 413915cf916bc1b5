//! The number formats of an ODS workbook.

use std::collections::HashMap;

use ksink_show::words::quoted;
use ksink_show::{Result, refuse};
use quick_xml::events::Event;

use super::format::{self, Format};
use crate::xml::{attribute, push_text};

/// A number style: what it shows, with 0 for the number, and what it divides by.
struct NumberStyle {
    name: String,
    shown: String,
    divisor: f64,
    /// While a text that stands among the digits is being read, how many digits follow it.
    embedded: Option<usize>,
    /// The style that it hands positive numbers to.
    positive: Option<String>,
}

#[derive(Default)]
pub(super) struct Styles {
    open: Option<NumberStyle>,
    numbers: HashMap<String, NumberStyle>,
    /// Each cell style's number style, and its parent.
    cells: HashMap<String, [Option<String>; 2]>,
    /// For the words of each number style, what it divides by; `None` where styles disagree.
    divisors: HashMap<String, Option<f64>>,
}

impl Styles {
    /// Takes note of an event, if it is part of a style.
    pub fn see(&mut self, event: &Event) {
        match (event, &mut self.open) {
            (Event::Start(element), open) => match (element.name().0, open) {
                ("number:number-style" | "number:currency-style", open) => {
                    let name = attribute(element, "style:name").unwrap_or_default();
                    *open = Some(NumberStyle {
                        name,
                        shown: String::new(),
                        divisor: 1.0,
                        embedded: None,
                        positive: None,
                    });
                }
                ("number:number", Some(style)) => {
                    style.shown.push('0');
                    let factor =
                        attribute(element, "number:display-factor").and_then(|factor| factor.parse().ok());
                    style.divisor = factor.filter(|&factor| factor >= 1.0).unwrap_or(1.0);
                }
                ("number:embedded-text", Some(style)) => {
                    style.embedded =
                        attribute(element, "number:position").and_then(|digits| digits.parse().ok());
                }
                ("style:map", Some(style))
                    if attribute(element, "style:condition").is_some_and(|rule| rule.contains('>')) =>
                {
                    style.positive = attribute(element, "style:apply-style-name");
                }
                ("style:style", _) => {
                    let links = ["style:data-style-name", "style:parent-style-name"]
                        .map(|name| attribute(element, name));
                    self.cells.extend(attribute(element, "style:name").map(|name| (name, links)));
                }
                _ => {}
            },
            (Event::End(element), Some(style)) if element.name().0 == "number:embedded-text" => {
                style.shown.push_str(&"0".repeat(style.embedded.take().unwrap_or(0).min(9)));
            }
            (Event::End(element), open) if element.name().0.ends_with("-style") => {
                let Some(style) = open.take() else { return };
                if let Some(words) = format::words(&style.shown) {
                    self.divisors
                        .entry(words)
                        .or_insert(Some(style.divisor))
                        .take_if(|known| *known != style.divisor);
                }
                self.numbers.insert(style.name.clone(), style);
            }
            (text, Some(style)) if style.shown.len() < 256 => push_text(&mut style.shown, text),
            _ => {}
        }
    }

    /// The format of a cell with this style, or failing that, of one that shows this text.
    pub fn format(&self, style: Option<&str>, shown: Option<&str>) -> Result<Format> {
        let lineage = std::iter::successors(style.and_then(|name| self.cells.get(name)), |links| {
            self.cells.get(links[1].as_ref()?)
        });
        if let Some(own) = lineage.take(16).find_map(|links| self.numbers.get(links[0].as_ref()?)) {
            let style = own.positive.as_ref().and_then(|name| self.numbers.get(name)).unwrap_or(own);
            return Ok(Format::of_shown(&style.shown, style.divisor));
        }
        let is_bare =
            |shown: &&str| shown.bytes().all(|byte| byte.is_ascii_digit() || b".,-".contains(&byte));
        let Some(shown) = shown.filter(|shown| !is_bare(shown) && shown.contains(char::is_numeric)) else {
            return Ok(Format::Plain);
        };
        match format::words(shown).and_then(|words| self.divisors.get(&words)) {
            Some(None) if matches!(Format::of_shown(shown, 1000.0), Format::Captioned { .. }) => refuse!(
                "two number formats show this unit at different scales, so {} is in doubt. Delete one of them, or save the workbook as XLSX.",
                quoted(shown)
            ),
            divisor => Ok(Format::of_shown(shown, divisor.copied().flatten().unwrap_or(1.0))),
        }
    }
}
