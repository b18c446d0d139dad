//! Keeps a packet small enough to mail.

use tera::Value;

use crate::render::filters::cut;

/// How much a packet may hold.
#[derive(Clone, Copy)]
pub struct Room {
    /// Rows of vouchers and of their workings.
    pub rows: usize,
    /// Of any one text.
    pub letters: usize,
}

impl Room {
    pub const USUAL: Room = Room { rows: 11_000, letters: 1_000 };

    pub fn smaller(self) -> Option<Room> {
        (self.rows > 100).then_some(Room { rows: self.rows * 2 / 3, letters: (self.letters * 2 / 3).max(80) })
    }

    /// The same value, with any text that is too long cut short and marked.
    pub fn fit(self, value: Value) -> Value {
        if let Some(items) = value.as_array() {
            items.iter().map(|item| self.fit(item.clone())).collect::<Vec<_>>().into()
        } else if let Some(fields) = value.as_map() {
            fields.iter().map(|(name, field)| (name.clone(), self.fit(field.clone()))).collect::<tera::Map>().into()
        } else if let Some(long) = value.as_str().filter(|text| text.len() > self.letters) {
            format!("{}…", cut(long, self.letters)).into()
        } else {
            value
        }
    }
}
