//! Who goes to which shelter.

use serde::Serialize;

use super::Plan;

/// The people of one place who go to one shelter.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Share {
    /// The place.
    pub place: usize,
    /// The shelter's index.
    pub shelter: usize,
    /// How many go there.
    pub people: f64,
}

impl Plan {
    /// Each place's shelter, by index: for a divided place, the one that takes most of it. An empty
    /// place may have none.
    pub fn assignments(&self) -> impl Iterator<Item = Option<usize>> {
        let mut first = 0;
        (0..self.corridor.place_count()).map(move |place| {
            first += self.sinks[first..].iter().take_while(|sink| sink.vertices.end <= place).count();
            let most = self
                .shares_from(first, place)
                .reduce(|most, share| if share.people > most.people { share } else { most });
            most.map(|share| share.shelter)
        })
    }

    /// The shares of one place, in the shelters' order. There are several only if it is divided.
    pub fn shares(&self, place: usize) -> impl Iterator<Item = Share> {
        self.shares_from(self.sinks.partition_point(|sink| sink.vertices.end <= place), place)
    }

    /// The shares of every place that is divided between shelters, in order.
    pub fn divided(&self) -> Vec<Share> {
        let used = self.sinks.iter().map(|sink| &sink.vertices).filter(|group| !group.is_empty());
        let mut places: Vec<usize> = used
            .clone()
            .zip(used.skip(1))
            .filter(|(left, right)| right.start < left.end)
            .map(|(_, right)| right.start)
            .collect();
        places.dedup();
        places.into_iter().flat_map(|place| self.shares(place)).collect()
    }

    /// The shelters of limited size that some people reach, or start at, and must not stay in.
    pub(super) fn passed_shelters(&self) -> Vec<usize> {
        let (corridor, shelters) = (&self.corridor, self.shelters());
        // For each shelter in use: its distance, and those of its first and last people.
        let reach = |shelter: &super::Shelter| {
            let inhabited = (shelter.first?..=shelter.last?).filter(|&place| corridor.people()[place] > 0.0);
            let [first, last] = [inhabited.clone().next()?, inhabited.clone().next_back()?]
                .map(|place| corridor.position(place));
            Some([shelter.position, first, last].map(|position| corridor.distance_to(position)))
        };
        let used: Vec<[f64; 3]> =
            shelters.iter().filter(|shelter| shelter.people > 0.0).filter_map(reach).collect();
        // Groups are in order, so if any reaches past a shelter, the nearest does.
        let is_passed = |&index: &usize| {
            let at = corridor.distance_to(shelters[index].position);
            let before = used[..used.partition_point(|other| other[0] < at)].last();
            let after = used.get(used.partition_point(|other| other[0] <= at));
            shelters[index].size.is_some_and(|size| size > 0.0)
                && (before.is_some_and(|other| other[2] >= at) || after.is_some_and(|other| other[1] <= at))
        };
        (0..shelters.len()).filter(is_passed).collect()
    }

    fn shares_from(&self, first: usize, place: usize) -> impl Iterator<Item = Share> {
        // An unused shelter's empty group lies just past the group before it.
        let may_hold = move |&shelter: &usize| {
            let group = &self.sinks[shelter].vertices;
            group.start <= place + usize::from(group.is_empty())
        };
        let holds = move |&shelter: &usize| self.sinks[shelter].vertices.contains(&place);
        (first..self.sinks.len()).take_while(may_hold).filter(holds).map(move |shelter| {
            let whole = self.corridor.people()[place];
            let people = self
                .portions
                .get(shelter)
                .map_or(whole, |portion| portion.taken_from(&self.sinks[shelter], place, whole));
            Share { place, shelter, people }
        })
    }
}
