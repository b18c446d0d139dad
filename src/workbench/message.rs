//! Requests and responses as the pages see them, apart from HTTP's own types.

use std::hash::Hash;

use hyper::StatusCode;
use hyper::body::Bytes;
use xxhash_rust::xxh3::Xxh3;

/// The most that one request may hold, which is the limit of an upload.
pub const MOST_MEGABYTES: usize = 200;

/// The most fields that one form may hold. The widest file asks fewer questions.
pub const MOST_FIELDS: usize = 50_000;

/// The named values of an address or a form, in their order.
#[derive(Clone, Debug, Default)]
pub struct Fields(pub Vec<(String, String)>);

impl Fields {
    /// It stops just past the limit.
    pub fn parse(encoded: &[u8]) -> Fields {
        Fields(form_urlencoded::parse(encoded).into_owned().take(MOST_FIELDS + 1).collect())
    }

    /// Exactly as it was sent.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// Trimmed, and `None` if it was left blank.
    pub fn filled(&self, name: &str) -> Option<&str> {
        self.get(name).map(str::trim).filter(|value| !value.is_empty())
    }
}

pub struct Upload {
    /// The browser's name for the file, which is not to be trusted as a path.
    pub name: String,
    pub bytes: Bytes,
}

#[derive(Default)]
pub struct Request {
    /// A POST. Nothing else may change anything.
    pub is_change: bool,
    /// Whether a browser will show the answer as a page.
    pub wants_page: bool,
    pub path: String,
    pub query: Fields,
    pub form: Fields,
    pub uploads: Vec<Upload>,
}

impl Request {
    /// Equal only for the same form, sent to the same address with the same answers and files.
    pub fn fingerprint(&self) -> u128 {
        let mut hash = Xxh3::new();
        (&self.path, &self.query.0, &self.form.0).hash(&mut hash);
        self.uploads.iter().for_each(|upload| (&upload.name, &upload.bytes).hash(&mut hash));
        hash.digest128()
    }

    /// This page's address, with these values in place of any that it has. The token is never repeated.
    pub fn address_with(&self, values: &[(&str, &str)]) -> String {
        let own = self.query.0.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let kept = own.filter(|(name, _)| *name != "token" && values.iter().all(|(given, _)| given != name));
        address(&self.path, &Vec::from_iter(kept.chain(values.iter().copied())))
    }
}

pub struct Response {
    pub status: StatusCode,
    pub headers: Vec<(&'static str, String)>,
    pub body: Vec<u8>,
}

impl Response {
    pub fn of(status: StatusCode, content_type: &str, body: impl Into<Vec<u8>>) -> Response {
        Response { status, headers: vec![("content-type", content_type.to_owned())], body: body.into() }
    }

    pub fn text(status: StatusCode, text: impl Into<String>) -> Response {
        Response::of(status, "text/plain; charset=utf-8", text.into())
    }

    /// What follows a change, so that reloading the page does not repeat it.
    pub fn redirect(address: impl Into<String>) -> Response {
        Response { status: StatusCode::SEE_OTHER, headers: vec![("location", address.into())], body: Vec::new() }
    }

    /// Where a redirection leads.
    pub fn location(&self) -> Option<String> {
        self.headers.iter().find(|(name, _)| *name == "location").map(|(_, address)| address.clone())
    }

    /// A file for the browser to save, and never to show.
    pub fn download(name: &str, bytes: Vec<u8>) -> Response {
        let is_safe = |letter: char| letter.is_ascii_alphanumeric() || "._-".contains(letter);
        let name = name.replace(|letter| !is_safe(letter), "-");
        let mut response = Response::of(StatusCode::OK, "application/octet-stream", bytes);
        response.headers.push(("content-disposition", format!("attachment; filename=\"{name}\"")));
        response
    }
}

/// A path with values, which may hold any text.
pub fn address(path: &str, values: &[(&str, &str)]) -> String {
    match form_urlencoded::Serializer::new(String::new()).extend_pairs(values).finish() {
        query if query.is_empty() => path.to_owned(),
        query => format!("{path}?{query}"),
    }
}
