//! What a column's heading says it holds.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    X,
    Y,
    Z,
    Latitude,
    Longitude,
    Id,
    Name,
    /// A heading like `city`, over either numbers or names.
    Place,
}

const WORDS: [(Role, &[&str]); 8] = [
    (
        Role::Latitude,
        &[
            "lat",
            "latitude",
            "latitud",
            "latitudine",
            "breite",
            "breitengrad",
            "breedtegraad",
            "szerokość",
            "широта",
            "纬度",
            "緯度",
            "위도",
            "enlem",
        ],
    ),
    (
        Role::Longitude,
        &[
            "lon",
            "lng",
            "long",
            "longitude",
            "longitud",
            "longitudine",
            "länge",
            "längengrad",
            "lengtegraad",
            "długość",
            "долгота",
            "经度",
            "經度",
            "経度",
            "경도",
            "boylam",
        ],
    ),
    (
        Role::X,
        &["x", "xcoord", "xpos", "easting", "x坐标", "横坐标"],
    ),
    (
        Role::Y,
        &["y", "ycoord", "ypos", "northing", "y坐标", "纵坐标"],
    ),
    (Role::Z, &["z", "zcoord", "zpos"]),
    (
        Role::Id,
        &["id", "no", "nr", "num", "number", "index", "编号", "序号"],
    ),
    (
        Role::Name,
        &[
            "name",
            "label",
            "nom",
            "nombre",
            "nome",
            "naam",
            "nazwa",
            "название",
            "名称",
            "名前",
            "이름",
        ],
    ),
    (Role::Place, PLACES),
];

const PLACES: &[&str] = &[
    "city",
    "town",
    "node",
    "point",
    "stop",
    "site",
    "place",
    "location",
    "customer",
    "stadt",
    "ort",
    "ville",
    "ciudad",
    "город",
    "城市",
    "都市",
    "地点",
    "도시",
];

/// Words that may stand beside the telling one, as in `x_coord` or `GPS latitude`.
const FILLERS: &[&str] = &[
    "coord",
    "coords",
    "coordinate",
    "coordinates",
    "koordinate",
    "pos",
    "position",
    "axis",
    "value",
    "gps",
    "geo",
    "wgs84",
    "decimal",
    "deg",
    "degrees",
    "dd",
    "m",
    "km",
    "mm",
];

/// The headings of a row, one a column.
pub(super) struct Headings(Vec<Option<Heading>>);

impl Headings {
    pub fn of(cells: &[&str]) -> Self {
        Self(cells.iter().map(|cell| Heading::parse(cell)).collect())
    }

    /// The columns with a role. A certain heading rules out those that are not.
    pub fn columns(&self, role: Role) -> Vec<usize> {
        let headed = |certain| -> Vec<usize> {
            (0..self.0.len())
                .filter(|&column| self.0[column] == Some(Heading { role, certain }))
                .collect()
        };
        Some(headed(true))
            .filter(|columns| !columns.is_empty())
            .unwrap_or_else(|| headed(false))
    }

    pub fn has_coordinate(&self) -> bool {
        [Role::X, Role::Y, Role::Latitude, Role::Longitude]
            .into_iter()
            .any(|role| !self.columns(role).is_empty())
    }

    /// The column of x, if there is also one of y.
    pub fn plane(&self) -> Option<usize> {
        self.pair(Role::X, Role::Y)
    }

    /// The column of the latitude, if there is also one of the longitude.
    pub fn globe(&self) -> Option<usize> {
        self.pair(Role::Latitude, Role::Longitude)
    }

    fn pair(&self, first: Role, second: Role) -> Option<usize> {
        self.columns(first)
            .first()
            .copied()
            .filter(|_| !self.columns(second).is_empty())
    }
}

/// A column's role, and whether the heading has no word that might mean something else.
#[derive(Clone, Copy, PartialEq)]
struct Heading {
    role: Role,
    certain: bool,
}

impl Heading {
    fn parse(cell: &str) -> Option<Self> {
        if cell == "#" {
            return Some(Self {
                role: Role::Id,
                certain: true,
            });
        }
        // Brackets hold a unit, unless they say what the column is, as in `X (longitude)`.
        let (outside, inside) = cell.split_once(['(', '[']).unwrap_or((cell, ""));
        let is_angle = |heading: &Self| {
            heading.certain && matches!(heading.role, Role::Latitude | Role::Longitude)
        };
        Self::from_words(inside)
            .filter(is_angle)
            .or_else(|| Self::from_words(outside))
    }

    fn from_words(text: &str) -> Option<Self> {
        let spaced = spaced_words(text);
        let words = || spaced.split_whitespace();
        let (role, list) = WORDS
            .into_iter()
            .find(|(_, list)| words().any(|word| list.contains(&word)))?;
        let strange = words().filter(|word| {
            ![list, FILLERS, PLACES]
                .iter()
                .any(|list| list.contains(word))
        });
        // More strange words make a sentence, such as a title. An id with one, like `state_id`, may repeat.
        match strange.count() {
            0 => Some(Self {
                role,
                certain: true,
            }),
            1 if !matches!(role, Role::Id | Role::Place | Role::Z) => Some(Self {
                role,
                certain: false,
            }),
            _ => None,
        }
    }
}

/// `cityName_2` becomes `city name 2`.
pub(super) fn spaced_words(text: &str) -> String {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in text.chars().take(100) {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
        previous = c;
    }
    spaced
}
