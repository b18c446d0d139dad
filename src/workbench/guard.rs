//! Who may use the workbench: the browser that was given its address, and no page from anywhere else.
//!
//! Listening on 127.0.0.1 keeps out other computers, but not other people on this one, nor a web site that is open in
//! the same browser. The token keeps out the first. A site can make the browser send the cookie only from another port
//! of this computer, which `Origin` shows, or reach the port under a name of its own, which `Host` shows.

use hyper::HeaderMap;
use sha2::{Digest, Sha256};

use super::message::Fields;
use crate::base::names::hex;

/// Nothing is fetched from elsewhere, no script runs that is written in a page, and no other site can frame one.
pub const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; \
         form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub struct Guard {
    port: u16,
    token: String,
}

pub enum Pass {
    /// The address had the token, so the browser is to be given the cookie.
    Token,
    Cookie,
}

impl Guard {
    pub fn new(port: u16) -> Result<Guard, getrandom::Error> {
        let mut random = [0; 24];
        getrandom::fill(&mut random)?;
        Ok(Guard { port, token: hex(&random) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    pub fn cookie(&self) -> String {
        format!("{}={}; Path=/; HttpOnly; SameSite=Strict", self.cookie_name(), self.token)
    }

    /// A browser shares cookies between ports, and two workbenches may be open.
    fn cookie_name(&self) -> String {
        format!("fedjournal-{}", self.port)
    }

    /// The refusal is a sentence for the browser to show.
    pub fn admit(&self, headers: &HeaderMap, query: &Fields, is_change: bool) -> Result<Pass, &'static str> {
        let all = |name: &'static str| headers.get_all(name).into_iter().map(|value| value.to_str().unwrap_or("?"));
        if all("host").count() != 1 || !all("host").all(|host| self.is_host(host)) {
            return Err("The workbench answers only at the address that it printed.");
        }
        let is_own_origin = all("origin")
            .all(|origin| origin.strip_prefix("http://").is_some_and(|host| self.is_host(host)))
            && all("sec-fetch-site").all(|site| site == "same-origin" || site == "none");
        if is_change && !is_own_origin {
            return Err("The workbench takes changes only from its own pages.");
        }
        if query.get("token").is_some_and(|token| self.is_token(token)) {
            return Ok(Pass::Token);
        }
        let mut cookies = all("cookie").flat_map(|line| line.split(';')).filter_map(|pair| pair.trim().split_once('='));
        if cookies.any(|(name, value)| name == self.cookie_name() && self.is_token(value)) {
            return Ok(Pass::Cookie);
        }
        Err("Open the whole address that fedjournal printed when it started. It is new each time.")
    }

    /// A browser leaves out the port if it is HTTP's own.
    fn is_host(&self, host: &str) -> bool {
        host == format!("127.0.0.1:{}", self.port) || (self.port == 80 && host == "127.0.0.1")
    }

    /// Hashes are compared, so that the time taken tells nothing of the token.
    fn is_token(&self, given: &str) -> bool {
        Sha256::digest(given) == Sha256::digest(&self.token)
    }
}
