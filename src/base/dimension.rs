//! What a ledger wants on a line beside its fund and cost center. They are known here only as names and codes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::wording::list;

/// The name of one. It serves as a key of records and a column of files, whose names are all static.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Dimension(&'static str);

impl Dimension {
    /// Each different name is kept once, for as long as the program runs.
    pub fn named(name: &str) -> Dimension {
        static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
        names.insert(kept);
        Dimension(kept)
    }

    pub fn name(self) -> &'static str {
        self.0
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.0)
    }
}

impl Serialize for Dimension {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0)
    }
}

impl<'de> Deserialize<'de> for Dimension {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Dimension, D::Error> {
        Ok(Dimension::named(&String::deserialize(deserializer)?))
    }
}

type Codes = BTreeMap<Dimension, Arc<str>>;

/// The code of each dimension that is not blank. Its serialized form is part of the register's format.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Dimensions(Option<Arc<Codes>>);

impl Dimensions {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Empty where it is blank.
    pub fn get(&self, dimension: Dimension) -> &str {
        self.0.as_ref().and_then(|codes| codes.get(&dimension)).map_or("", |code| code)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Dimension, &Arc<str>)> {
        self.0.iter().flat_map(|codes| codes.iter()).map(|(&dimension, code)| (dimension, code))
    }

    /// With the other's codes too, which prevail.
    pub fn and(&self, other: &Dimensions) -> Dimensions {
        match (self.is_empty(), other.is_empty()) {
            (_, true) => self.clone(),
            (true, _) => other.clone(),
            _ => self.iter().chain(other.iter()).map(|(dimension, code)| (dimension, code.clone())).collect(),
        }
    }

    pub fn only(&self, kept: &[Dimension]) -> Dimensions {
        if self.iter().all(|(dimension, _)| kept.contains(&dimension)) {
            return self.clone();
        }
        self.iter()
            .filter(|(dimension, _)| kept.contains(dimension))
            .map(|(dimension, code)| (dimension, code.clone()))
            .collect()
    }
}

impl FromIterator<(Dimension, Arc<str>)> for Dimensions {
    fn from_iter<I: IntoIterator<Item = (Dimension, Arc<str>)>>(codes: I) -> Dimensions {
        let codes: Codes = codes.into_iter().filter(|(_, code)| !code.is_empty()).collect();
        Dimensions((!codes.is_empty()).then(|| Arc::new(codes)))
    }
}

impl fmt::Display for Dimensions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&list(self.iter().map(|(dimension, code)| format!("{dimension} {code}")), ", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blank_code_is_no_code() {
        let [program, project] = ["program", "project"].map(Dimension::named);
        let codes: Dimensions = [(project, "".into()), (program, "P1".into())].into_iter().collect();
        assert_eq!(serde_json::to_string(&codes).unwrap(), r#"{"program":"P1"}"#);
        assert_eq!(codes.only(&[project]), Dimensions::default());
    }
}
