//! Places and links, as users name them.

use std::collections::HashMap;

use ksink_show::words::{list, quoted};
use ksink_show::{Error, Result, refuse};

use super::Town;
use super::data::AND;

impl Town {
    /// The place with this id, or failing that with this name.
    ///
    /// # Errors
    ///
    /// There is none, or several places have the name.
    pub fn find(&self, id_or_name: &str) -> Result<usize> {
        match &self.called(id_or_name.trim())[..] {
            [] => Err(self.unknown(id_or_name.trim())),
            [place] => Ok(*place),
            several => refuse!(
                "several places are called {}. Choose among the ids {}.",
                quoted(id_or_name.trim()),
                list(several.iter().map(|&place| quoted(self.id(place))), 6)
            ),
        }
    }

    /// The places of a comma-separated list of ids or names, which may hold commas themselves.
    ///
    /// # Errors
    ///
    /// As for [`find`](Self::find).
    pub fn find_all(&self, text: &str) -> Result<Vec<usize>> {
        let items = ksink_read::list::split(text, |item| !self.called(item).is_empty());
        items.iter().filter(|item| !item.trim().is_empty()).map(|item| self.find(item)).collect()
    }

    /// The links between the places of each pair in a list such as `17:18,Quay:Bridge`, whichever
    /// way they run.
    ///
    /// # Errors
    ///
    /// A place is not known, or no link joins a pair.
    pub fn find_links(&self, text: &str) -> Result<Vec<usize>> {
        let mut links = Vec::new();
        for item in ksink_read::list::split(text, |item| self.pair(item).is_ok()) {
            let [from, to] = self.pair(&item)?;
            let known = links.len();
            links.extend(
                (0..self.link_count()).filter(|&link| [[from, to], [to, from]].contains(&self.ends(link))),
            );
            if links.len() == known {
                let at_from = (0..self.link_count()).filter(|&link| self.ends(link).contains(&from));
                let neighbours = list(at_from.map(|link| quoted(self.id(self.other_end(link, from)))), 8);
                let [from, to] = [from, to].map(|place| quoted(self.id(place)));
                let hint = if neighbours.is_empty() {
                    String::new()
                } else {
                    format!("; {from} is joined to {neighbours}")
                };
                refuse!("no link joins {from} and {to}. Give the two ends of a link{hint}.");
            }
        }
        Ok(links)
    }

    fn unknown(&self, word: &str) -> Error {
        let is_coordinate = word.contains('.') && word.parse::<f64>().is_ok();
        let remedy = match (is_coordinate, self.origin().maps.is_some()) {
            (true, true) => {
                "To build at coordinates, list them under name, lon and lat in a table for --sites, and give the name."
            }
            (true, false) => "Coordinates are not taken here, so look up the id in the table of places.",
            (false, true) => {
                "Check its spelling against the places that ksink import writes, or name the point in --sites."
            }
            (false, false) => "Check its spelling.",
        };
        Error::input(format!("{} is neither a place's id nor its name. {remedy}", quoted(word)))
    }

    /// `FROM:TO`, either of which may hold a colon itself.
    fn pair(&self, text: &str) -> Result<[usize; 2]> {
        let readings =
            text.match_indices(':').map(|(at, _)| Ok([self.find(&text[..at])?, self.find(&text[at + 1..])?]));
        match readings.reduce(|first: Result<_>, other| first.or(other)) {
            Some(reading) => reading,
            None => {
                refuse!("{} names no link. Give the ids of its two ends, as in 17:18.", quoted(text.trim()))
            }
        }
    }

    /// The place with this id, or else those with this name, or else with this name in any case.
    fn called(&self, word: &str) -> Vec<usize> {
        let [by_id, by_name] = self.0.by_word.get_or_init(|| {
            let [mut by_id, mut by_name]: [HashMap<String, Vec<usize>>; 2] = Default::default();
            for place in 0..self.place_count() {
                by_id.entry(self.id(place).to_owned()).or_default().push(place);
                let Some(name) = self.name(place) else { continue };
                for word in name.split(AND).filter(|part| *part != name).chain([name]) {
                    let places = by_name.entry(word.to_lowercase()).or_default();
                    places.extend((places.last() != Some(&place)).then_some(place));
                }
            }
            [by_id, by_name]
        });
        if let Some(places) = by_id.get(word) {
            return places.clone();
        }
        let in_any_case = by_name.get(&word.to_lowercase()).cloned().unwrap_or_default();
        let exact: Vec<usize> =
            in_any_case.iter().copied().filter(|&place| self.name(place) == Some(word)).collect();
        if exact.is_empty() { in_any_case } else { exact }
    }
}
