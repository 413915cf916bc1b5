//! A town's parts, in words.

use ksink_read::table::assumptions::LinkValues;
use ksink_show::words::{counted, decimal, duration, list, people, printable, shortened};

use super::Town;

impl Town {
    /// "Market", "School" for an id that is a word, or "place 17".
    pub(crate) fn label(&self, place: usize) -> String {
        let id = self.id(place);
        let text = match self.name(place) {
            Some(name) => shortened(name, 80).into_owned(),
            None if id.contains(|letter: char| letter.is_ascii_digit()) => {
                format!("place {}", shortened(id, 40))
            }
            None => shortened(id, 80).into_owned(),
        };
        printable(&text).into_owned()
    }

    /// A link as it is entered at `start`.
    pub(crate) fn link_label(&self, link: usize, start: usize) -> String {
        let street = self
            .link_name(link)
            .map_or("the link".into(), |name| printable(&shortened(name, 80)).into_owned());
        let (end, here) = (self.other_end(link, start), self.label(start));
        let ends = self.ends_label(start, end);
        match here == self.label(end) {
            true if here.starts_with(&street) => format!("{here}, {ends}"),
            true => format!("{street} at {here}, {ends}"),
            false => format!("{street} {ends}"),
        }
    }

    /// "from Quay to Market", or by ids where both have one name.
    pub(crate) fn ends_label(&self, start: usize, end: usize) -> String {
        let by_id = |place: usize| format!("place {}", printable(&shortened(self.id(place), 40)));
        let [from, to] = match [start, end].map(|place| self.label(place)) {
            [from, to] if from == to => [start, end].map(by_id),
            labels => labels,
        };
        format!("from {from} to {to}")
    }

    /// The latitude and longitude, as web maps take them, or x and y.
    pub(crate) fn position_label(&self, place: usize) -> Option<String> {
        self.coordinates().get(place).map(|&[x, y]| match self.has_local_coordinates() {
            true => format!("x {}, y {}", decimal(x, 0), decimal(y, 0)),
            false => format!("{y:.5}, {x:.5}"),
        })
    }

    /// How to give a way to people who have none.
    pub(crate) fn way_remedy(&self) -> &'static str {
        if self.origin().maps.is_some() {
            "add any street that is missing or closed"
        } else {
            "add or open a link"
        }
    }

    pub(crate) fn other_end(&self, link: usize, place: usize) -> usize {
        let [from, to] = self.ends(link);
        if place == from { to } else { from }
    }

    /// "120 people at Harbour, Market and 3 more", the most crowded places first.
    pub(crate) fn crowd_label(&self, crowd: impl IntoIterator<Item = (usize, f64)>) -> String {
        let mut crowd: Vec<(usize, f64)> = crowd.into_iter().filter(|entry| entry.1 > 0.0).collect();
        // A place that divides between shelters comes in several shares.
        crowd.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            first.1 += if is_same { later.1 } else { 0.0 };
            is_same
        });
        crowd.sort_by(|a, b| b.1.total_cmp(&a.1));
        let total = crowd.iter().fold(0.0, |total, entry| total + entry.1);
        format!(
            "{} at {}",
            people(if total >= 10.0 { total.round() } else { total }),
            list(crowd.iter().map(|entry| self.label(entry.0)), 6)
        )
    }

    /// "4,502 people at 438 places, with 585 links".
    pub(crate) fn summary(&self) -> String {
        let (places, links) = (counted(self.place_count(), "place"), counted(self.link_count(), "link"));
        format!("{} at {places}, with {links}", people(self.total_people()))
    }

    /// What answers rest on, of the town itself.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let (links, origin) = (&self.0.links, self.origin());
        let mut assumptions = match &origin.maps {
            Some(maps) => maps.assumptions.clone(),
            None if links.ends.is_empty() => Vec::new(),
            None => LinkValues {
                speeds: Some(&links.speeds[..]).filter(|speeds| !speeds.is_empty()),
                capacities: &links.capacities,
                is_from_widths: links.is_from_widths,
                is_us: false,
            }
            .assumptions(&origin.options),
        };
        let longest = self.longest_start_delay();
        assumptions.extend(
            (longest > 0.0).then(|| format!("places have start delays of up to {}", duration(longest))),
        );
        assumptions
    }

    pub(crate) fn longest_start_delay(&self) -> f64 {
        self.0.places.delays.iter().copied().fold(0.0, f64::max)
    }
}
