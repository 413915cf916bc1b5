//! Shelters that exist, and sites where one may be built.

use ksink_read::Input;
use ksink_read::map::points::{self, Wanted};
use ksink_read::table::usual::SIZE;
use ksink_show::Result;
use ksink_show::words::{counted, list, quoted};

use super::access::Access;
use super::hazard::Hazard;
use super::index::Foot;
use super::options::ImportOptions;
use super::plane::Point;

/// A shelter that is more metres than this from every street is taken for a mistake.
const FARTHEST: f64 = 500.0;

pub(super) struct Shelter {
    pub point: Point,
    pub foot: Foot,
    pub name: String,
    /// What to call it if neither it nor its street has a name: "Refuge 3" or "Site 3", by its order in its
    /// file. "Shelter 3" is a plan's own third.
    pub label: String,
    pub size: Option<f64>,
    /// Whether it stands already, and is not only a site.
    pub exists: bool,
}

pub(super) fn read(
    input: &Input,
    exists: bool,
    access: &Access,
    hazard: Option<&Hazard>,
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Shelter>> {
    let (layer, noun) = if exists { ("shelters", "shelter") } else { ("sites", "site") };
    let (unused_hint, metres_off) =
        ("--column shelter_size=NAME takes sizes from any header", |point| access.metres_off(point));
    let wanted = Wanted { each: Some(0.0), size: Some(SIZE), unused_hint, metres_off: Some(&metres_off) };
    let spots = points::read(input, &wanted, &options.of(layer)?, notes)?;
    let (mut shelters, mut beyond, mut inside) = (Vec::new(), 0, Vec::new());
    for (number, spot) in (1..).zip(&spots) {
        let ((foot, _), point) = (access.foot(spot)?, access.graph.plane.point(spot.point));
        if foot.offset > FARTHEST.max(options.max_offset.unwrap_or(0.0)) {
            return Err(access.too_far(spot, foot.offset, &spots, "allow that walk with --max-offset"));
        }
        let name = spot.name.clone().unwrap_or_default();
        if access.graph.edges[foot.cut.edge].kind.is_safe {
            beyond += 1;
            continue;
        }
        if hazard.is_some_and(|hazard| hazard.contains(point)) && options.builds_only_outside() {
            inside.push(if name.is_empty() {
                format!("{} {}", spot.source.0, spot.source.1)
            } else {
                quoted(&name)
            });
            if !exists {
                continue;
            }
        }
        let label = format!("{} {number}", if exists { "Refuge" } else { "Site" });
        shelters.push(Shelter { label, point, foot, name, size: spot.size, exists });
    }
    if beyond > 0 {
        notes.push(format!(
            "left out {} on streets outside the hazard zone, where people are safe already",
            counted(beyond, noun)
        ));
    }
    if !inside.is_empty() {
        let which = format!("{} inside the hazard zone ({})", counted(inside.len(), noun), list(inside, 3));
        notes.push(match exists {
            true => format!("counted {which} as safe; remove any that is not"),
            false => format!("left out {which}, where nothing may be built"),
        });
    }
    let unlimited = shelters.iter().filter(|shelter| shelter.size.is_none()).count();
    if exists && 0 < unlimited && unlimited < shelters.len() {
        notes.push(format!("no size limits {}", counted(unlimited, noun)));
    }
    Ok(shelters)
}
