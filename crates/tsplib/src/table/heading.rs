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

const WORDS: [(Role, &str); 8] = [
    (Role::Latitude, "lat latitude latitud latitudine breite breitengrad"),
    (Role::Longitude, "lon lng long longitude longitud longitudine länge längengrad"),
    (Role::X, "x xcoord xpos easting"),
    (Role::Y, "y ycoord ypos northing"),
    (Role::Z, "z zcoord zpos"),
    (Role::Id, "id no nr num number index"),
    (Role::Name, "name label nom nombre nome"),
    (Role::Place, "city town node point stop site place location customer stadt ort ville ciudad"),
];

/// Words that may stand beside the telling one, as in `x_coord` or `GPS latitude`.
const FILLERS: &str = "coord coords coordinate coordinates koordinate pos position axis value gps geo wgs84 \
                       decimal deg degrees dd m km mm";

/// A column's role, and whether the heading has no word that might mean something else.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Heading {
    pub role: Role,
    pub certain: bool,
}

impl Heading {
    pub fn parse(cell: &str) -> Option<Self> {
        if cell == "#" {
            return Some(Self { role: Role::Id, certain: true });
        }
        let spaced = spaced_words(cell);
        let words = || spaced.split_whitespace();
        let among = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let (role, list) = WORDS.into_iter().find(|(_, list)| words().any(|word| among(list, word)))?;
        let (_, places) = WORDS[WORDS.len() - 1];
        let strange = words().filter(|word| ![list, FILLERS, places].iter().any(|list| among(list, word)));
        // More strange words make a sentence, such as a title. An id with one, like `state_id`, may repeat.
        match strange.count() {
            0 => Some(Self { role, certain: true }),
            1 if !matches!(role, Role::Id | Role::Place | Role::Z) => Some(Self { role, certain: false }),
            _ => None,
        }
    }
}

/// `"cityName (local)"` becomes `"city name "`.
fn spaced_words(cell: &str) -> String {
    let before_unit = cell.split(['(', '[']).next().unwrap_or(cell);
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in before_unit.chars().take(100) {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
        previous = c;
    }
    spaced
}
