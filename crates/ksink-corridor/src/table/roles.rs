//! The columns that ksink knows, and what people call them.

use serde::{Deserialize, Serialize};

use crate::quantity::Dimension;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    People,
    Position,
    Length,
    Capacity,
    Width,
    Speed,
    Site,
    Name,
    Lon,
    Lat,
}

impl Role {
    pub const ALL: [Self; 10] = [
        Self::People,
        Self::Position,
        Self::Length,
        Self::Capacity,
        Self::Width,
        Self::Speed,
        Self::Site,
        Self::Name,
        Self::Lon,
        Self::Lat,
    ];

    pub fn name(self) -> &'static str {
        self.synonyms().split(' ').next().unwrap_or_default()
    }

    /// Headers, less their spaces and punctuation. Those after `|` count only if no other fits.
    pub fn synonyms(self) -> &'static str {
        match self {
            Self::People => {
                "people population pop evacuees persons residents inhabitants occupants headcount numberofpeople \
                 totalpopulation totalpop poptotal einwohner personen habitants población poblacion personas 人口 人数 避難者数 総人口 | 避難者"
            }
            Self::Position => {
                "position pos mp stationing chainage milepost milemarker milepoint kilometerpost kilometrepost kmpost kp \
                 cumulativedistance distancefromstart distancealong 位置 距離標 累積距離 キロ程 | km mile miles distance dist 距離"
            }
            Self::Length => {
                "length len linklength segmentlength distancetonext länge longueur 長さ 延長 区間長 区間距離"
            }
            Self::Capacity => {
                "capacity cap linkcapacity roadcapacity flowcapacity flowrate kapazität capacité capacidad 容量 交通容量 | flow"
            }
            Self::Width => "width clearwidth effectivewidth roadwidth breite largeur 幅 幅員",
            Self::Speed => {
                "speed velocity avgspeed averagespeed freeflowspeed walkingspeed walkspeed travelspeed drivingspeed geschwindigkeit vitesse velocidad 速度 歩行速度"
            }
            Self::Site => "site siterule sitestatus",
            Self::Name => {
                "name placename nom nombre 名前 名称 地名 | place town city village location station label ort 地点 地区"
            }
            Self::Lon => "lon longitude lng long 経度 | x easting",
            Self::Lat => "lat latitude 緯度 | y northing",
        }
    }

    pub fn dimension(self) -> Option<Dimension> {
        match self {
            Self::People => Some(Dimension::People),
            Self::Position | Self::Length | Self::Width => Some(Dimension::Distance),
            Self::Capacity => Some(Dimension::Flow),
            Self::Speed => Some(Dimension::Speed),
            Self::Lon | Self::Lat => Some(Dimension::Angle),
            Self::Site | Self::Name => None,
        }
    }

    pub fn is_of_link(self) -> bool {
        matches!(self, Self::Length | Self::Capacity | Self::Width | Self::Speed)
    }
}

/// What a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Schema {
    Corridor,
    /// Points on a map, which may have people.
    Points {
        with_people: bool,
    },
    /// The attributes of map features, whose geometry says where they are.
    Attributes {
        with_people: bool,
    },
    /// The attributes of a route's pieces.
    Pieces,
}

impl Schema {
    pub fn is_table(self) -> bool {
        matches!(self, Self::Corridor | Self::Points { .. })
    }

    /// The columns to look for. The roles of one group are alternatives.
    pub fn groups(self) -> Vec<&'static [Role]> {
        use Role::*;
        let people = |wanted: bool| wanted.then_some(&[People][..]);
        match self {
            Self::Corridor => vec![
                &[People],
                &[Position, Length],
                &[Capacity, Width],
                &[Speed],
                &[Site],
                &[Name],
                &[Lon],
                &[Lat],
            ],
            Self::Points { with_people } => {
                people(with_people).into_iter().chain([&[Name][..], &[Lon], &[Lat]]).collect()
            }
            Self::Attributes { with_people } => {
                people(with_people).into_iter().chain([&[Name][..]]).collect()
            }
            Self::Pieces => vec![&[Capacity], &[Width], &[Speed]],
        }
    }
}
