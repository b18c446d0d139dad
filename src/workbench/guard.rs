//! Who may use the workbench: the browser that was given its address, and no page from anywhere else.
//!
//! Listening on 127.0.0.1 keeps out other computers, but not other people on this one, nor a web site that is open in
//! the same browser. The token keeps out the first. A site can make the browser send the cookie only from another port
//! of this computer, which `Origin` shows, or reach the port under a name of its own, which `Host` shows.
//!
//! A browser sends a cookie to every port of its host. So her browser is given a loopback address of the workbench's own,
//! such as 127.84.3.210, which it has no cause to use for any other program.

use std::net::Ipv4Addr;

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
    pub own_host: Ipv4Addr,
    port: u16,
    token: String,
    /// The value of the cookie.
    session: String,
}

pub enum Pass {
    /// The address had the token, so the browser is to be given the cookie.
    Token,
    Cookie,
}

fn secret() -> Result<String, getrandom::Error> {
    let mut random = [0; 24];
    getrandom::fill(&mut random)?;
    Ok(hex(&random))
}

pub fn random_loopback() -> Result<Ipv4Addr, getrandom::Error> {
    // No part is 0 or 255, which some systems keep for themselves.
    let [_, second, third, fourth] = getrandom::u32()?.to_le_bytes().map(|byte| byte % 254 + 1);
    Ok(Ipv4Addr::new(127, second, third, fourth))
}

/// Hashes are compared, so that the time taken tells nothing of the secret.
fn is_secret(given: &str, secret: &str) -> bool {
    Sha256::digest(given) == Sha256::digest(secret)
}

impl Guard {
    pub fn new(own_host: Ipv4Addr, port: u16) -> Result<Guard, getrandom::Error> {
        Ok(Guard { own_host, port, token: secret()?, session: secret()? })
    }

    pub fn address(&self, host: Ipv4Addr) -> String {
        format!("http://{host}:{}/?token={}", self.port, self.token)
    }

    pub fn cookie(&self) -> String {
        format!("{}={}; Path=/; HttpOnly; SameSite=Strict", self.cookie_name(), self.session)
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
        if query.get("token").is_some_and(|token| is_secret(token, &self.token)) {
            return Ok(Pass::Token);
        }
        // Another program's cookie may hold any bytes.
        let lines = headers.get_all("cookie").into_iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
        let lines = Vec::from_iter(lines);
        let mut cookies = lines.iter().flat_map(|line| line.split(';')).filter_map(|pair| pair.trim().split_once('='));
        // A script may give the token as the cookie.
        let is_ours = |value: &str| is_secret(value, &self.session) || is_secret(value, &self.token);
        if cookies.any(|(name, value)| name == self.cookie_name() && is_ours(value)) {
            return Ok(Pass::Cookie);
        }
        Err("Open the whole address that fedjournal printed when it started. It is new each time.")
    }

    /// A browser leaves out the port if it is HTTP's own.
    fn is_host(&self, host: &str) -> bool {
        let is_own =
            |own: Ipv4Addr| host == format!("{own}:{}", self.port) || (self.port == 80 && host == own.to_string());
        is_own(Ipv4Addr::LOCALHOST) || is_own(self.own_host)
    }
}
