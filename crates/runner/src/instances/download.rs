//! The publishers' sites and their mirrors.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use flate2::read::MultiGzDecoder;
use ureq::http::{Response, Uri, header};
use ureq::{Agent, Body};

use super::catalog::Source;
use super::transport;
use super::wanted::{FILE_BYTES, Wanted, read_bounded};

const HEIDELBERG: &str = "https://comopt.ifi.uni-heidelberg.de/software/TSPLIB95";
const WATERLOO: &str = "https://www.math.uwaterloo.ca/tsp";

// Copies on GitHub, each pinned to a commit.
const GITHUB: &str = "https://raw.githubusercontent.com";
const TSPLIB_COPY: &str =
    "pdrozdowski/TSPLib.Net/5cb1449963fa56176c062ff806eb831dcbc07c54/TSPLIB95";
const NATIONAL_COPY: &str = "arubiales/scikit-route/83262d9d41ff700c911927f5bb6c93feb0c595e4/skroute/datasets/_data/_latitude_longitude";
const VLSI_COPY: &str =
    "Almeidadm/Algoritmo-Genetico/bb417077ba42a9f05ff8f274e0476e995b3a04ea/problem";

/// Single files that those copies lack: a folder at a commit, and the names that it has.
const SINGLE_COPIES: [(&str, &[&str]); 4] = [
    (
        "HongDay/Algorithm_assignment2/83f5f0ba79cfa5b854d9d6acd5cdb447adc31253/dataset",
        &["xql662.tsp", "xql662.tour", "kz9976.tour"],
    ),
    (
        "ir1979/ASCM/29c3abc74db762df0e1e42284532e9ca403e73b2/outs/exp4%20-%20TSP/datasets_tsp",
        &["gr9882.tour", "ja9847.tour"],
    ),
    (
        "JuanPGO/salesman-problem/61e91babffc7127e0e9dfeb6436f5eb8785cd4b2/data",
        &["eg7146.tour.txt"],
    ),
    (
        "JuanPGO/salesman-problem/2f9c7bc5ac961de6b4af7cfe49aa2caaf8327e4f/data",
        &["fi10639.tour.txt"],
    ),
];

/// A server that is silent for this long is given up, even if the time limit is longer.
const LONGEST_SILENCE: Duration = Duration::from_secs(15);
const MOST_REDIRECTS: u32 = 5;

/// A busy server is asked again this many times, after the wait that it names if that is no longer than this.
const MOST_RETRIES: u32 = 3;
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// Where to ask for a file, in order: the user's mirror alone, or the publisher and then its copy.
pub(super) fn addresses(wanted: &impl Wanted, mirror: Option<&str>) -> Vec<String> {
    let names = wanted.file_names();
    if let Some(mirror) = mirror {
        let mirror = mirror.trim_end_matches('/');
        return names
            .iter()
            .flat_map(|name| ["", ".gz"].map(|gz| format!("{mirror}/{name}{gz}")))
            .collect();
    }
    let name = &names[0];
    let tsplib = |folder| match wanted.is_published() {
        true => vec![
            format!("{HEIDELBERG}/{folder}/{name}.gz"),
            format!("{GITHUB}/{TSPLIB_COPY}/{folder}/{name}"),
        ],
        false => Vec::new(),
    };
    let single = SINGLE_COPIES.iter().find_map(|(folder, files)| {
        let file = files
            .iter()
            .find(|file| file.trim_end_matches(".txt") == name)?;
        Some(format!("{GITHUB}/{folder}/{file}"))
    });
    // Waterloo has tours that the catalog does not list. The copies of its collections have none.
    let waterloo = |folder, copy| {
        let official = names
            .iter()
            .map(|name| format!("{WATERLOO}/{folder}/{name}"));
        let collected = name
            .ends_with(".tsp")
            .then(|| format!("{GITHUB}/{copy}/{name}"));
        official.chain(single.clone().or(collected)).collect()
    };
    match wanted.entry().source {
        Source::Tsplib => tsplib("tsp"),
        Source::Atsp => tsplib("atsp"),
        Source::National => waterloo("world", NATIONAL_COPY),
        Source::Vlsi => waterloo("vlsi", VLSI_COPY),
        Source::Bundled => Vec::new(),
    }
}

pub(super) fn check_mirror(mirror: &str) -> Result<(), String> {
    match mirror.parse::<Uri>() {
        Ok(uri) if matches!(uri.scheme_str(), Some("http" | "https")) && uri.query().is_none() => {
            Ok(())
        }
        _ => Err(format!(
            "the mirror {mirror:?} is not a folder's http:// or https:// address; for a folder on disk use --instances"
        )),
    }
}

pub(super) struct Downloader {
    agent: Agent,
    /// Whether a redirect may lead to another host.
    roams: bool,
    limit: Duration,
    /// Servers that could not be reached, and why, so that many files wait for one timeout only.
    unreachable: Mutex<HashMap<String, String>>,
}

impl Downloader {
    pub fn new(limit: Duration, mirror: Option<&str>) -> Self {
        let silence = Some(limit.min(LONGEST_SILENCE));
        let config = Agent::config_builder()
            .tls_config(transport::tls())
            .user_agent(concat!("tourlab/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            // A kept connection that the server has since closed would pass for a dead server.
            .max_idle_connections(0)
            .max_redirects(if mirror.is_some() { 0 } else { MOST_REDIRECTS })
            .timeout_global(Some(limit))
            .timeout_connect(silence)
            .timeout_per_read(silence);
        Self {
            agent: config.build().new_agent(),
            roams: mirror.is_none(),
            limit,
            unreachable: Mutex::default(),
        }
    }

    /// The file at an address, unpacked, or `None` if the server says that it has none.
    pub fn get(&self, address: &str) -> Result<Option<Vec<u8>>, String> {
        let response = self.follow(address)?;
        let failed = |cause| format!("{address}: {cause}");
        match response.status().as_u16() {
            200 => {}
            404 | 410 => return Ok(None),
            _ => return Err(failed(format!("the server answered {}", response.status()))),
        }
        let bytes = read_bounded(response.into_body().into_reader(), FILE_BYTES).map_err(failed)?;
        // The name does not tell: some servers unpack a .gz file as they send it.
        if bytes.starts_with(b"\x1f\x8b") {
            return read_bounded(MultiGzDecoder::new(&bytes[..]), FILE_BYTES)
                .map(Some)
                .map_err(failed);
        }
        Ok(Some(bytes))
    }

    /// The agent follows the publishers' redirects. A mirror's are followed here, on its own host only.
    fn follow(&self, address: &str) -> Result<Response<Body>, String> {
        let mut current = address.to_owned();
        for _ in 0..=MOST_REDIRECTS {
            let response = self.ask_until_answered(&current)?;
            let target = response
                .headers()
                .get(header::LOCATION)
                .and_then(|target| target.to_str().ok());
            let target = target.filter(|_| !self.roams && response.status().is_redirection());
            current = match target.map(|target| resolve(&current, target)) {
                None => return Ok(response),
                Some(target) if host(&target) == host(address) => target,
                Some(target) => {
                    return Err(format!(
                        "{address}: redirected to {target}, which is not the mirror; give that address to --mirror"
                    ));
                }
            };
        }
        Err(format!(
            "{address}: redirected more than {MOST_REDIRECTS} times"
        ))
    }

    fn ask_until_answered(&self, address: &str) -> Result<Response<Body>, String> {
        let mut retries = 0;
        loop {
            let response = self.ask(address)?;
            let named = response.headers().get(header::RETRY_AFTER);
            let status = response.status();
            if !(status == 429 || status == 503 && named.is_some()) {
                return Ok(response);
            }
            // A date in place of the seconds gets the usual wait, as the two clocks may disagree.
            let seconds = named.and_then(|wait| wait.to_str().ok()?.trim().parse().ok());
            let wait = Duration::from_secs(seconds.unwrap_or(1 << retries));
            if retries == MOST_RETRIES || wait > LONGEST_WAIT.min(self.limit) {
                let reason = format!(
                    "{}: the server is busy ({status}); try again in {} s or more",
                    server(address),
                    wait.as_secs()
                );
                let mut unreachable = self
                    .unreachable
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner);
                unreachable.insert(server(address).to_owned(), reason.clone());
                return Err(reason);
            }
            std::thread::sleep(wait);
            retries += 1;
        }
    }

    fn ask(&self, address: &str) -> Result<Response<Body>, String> {
        let server = server(address);
        let mut unreachable = self
            .unreachable
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(reason) = unreachable.get(server) {
            return Err(reason.clone());
        }
        let remote = address
            .parse::<Uri>()
            .ok()
            .filter(|_| !is_loopback(address));
        let (variable, proxy) = remote
            .as_ref()
            .map_or(Ok(None), transport::proxy_for)?
            .unzip();
        let through = variable
            .map(|variable| format!(" through the proxy in {variable}"))
            .unwrap_or_default();
        let request = self.agent.get(address).config().proxy(proxy).build();
        request.call().map_err(|error| {
            use std::io::ErrorKind::{ConnectionReset, UnexpectedEof};
            let reason = match error {
                ureq::Error::Timeout(_) => {
                    format!("{server}: timed out without an answer{through}")
                }
                // These spoil one request, and the next may fare better.
                ureq::Error::Protocol(_) | ureq::Error::TooManyRedirects => {
                    return format!("{address}: {error}");
                }
                ureq::Error::Io(error)
                    if matches!(error.kind(), ConnectionReset | UnexpectedEof) =>
                {
                    return format!("{address}: the server hung up without an answer");
                }
                _ => format!("{server}: cannot connect{through}: {error}"),
            };
            unreachable.insert(server.to_owned(), reason.clone());
            reason
        })
    }
}

/// The address that a `Location` means, by RFC 3986.
fn resolve(current: &str, target: &str) -> String {
    let scheme = current.split_once("//").map_or("", |(scheme, _)| scheme);
    let has_scheme = target
        .split_once(':')
        .is_some_and(|(scheme, _)| !scheme.contains(['/', '?']));
    if has_scheme {
        return target.into();
    }
    if target.starts_with("//") {
        return format!("{scheme}{target}");
    }
    let server = server(current);
    let path = current[server.len()..]
        .split('?')
        .next()
        .unwrap_or_default();
    let (wanted, query) = target.split_at(target.find('?').unwrap_or(target.len()));
    let joined = match wanted {
        "" => path.into(),
        _ if wanted.starts_with('/') => wanted.into(),
        _ => format!(
            "{}/{wanted}",
            path.rsplit_once('/').map_or("", |(folder, _)| folder)
        ),
    };
    let mut segments = Vec::new();
    for segment in joined.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => _ = segments.pop(),
            _ => segments.push(segment),
        }
    }
    format!("{server}/{}{query}", segments.join("/"))
}

/// The scheme, host and port.
fn server(address: &str) -> &str {
    address
        .match_indices('/')
        .nth(2)
        .map_or(address, |(end, _)| &address[..end])
}

fn host(address: &str) -> Option<String> {
    Some(address.parse::<Uri>().ok()?.host()?.to_lowercase())
}

fn is_loopback(address: &str) -> bool {
    host(address).is_some_and(|host| {
        host == "localhost"
            || host
                .trim_matches(['[', ']'])
                .parse()
                .is_ok_and(|ip: IpAddr| ip.is_loopback())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instances::catalog;
    use crate::instances::wanted::InstanceOf;

    #[test]
    fn a_location_is_resolved_as_in_the_examples_of_rfc_3986() {
        for (target, meant) in [
            ("g", "http://a/b/c/g"),
            ("./g", "http://a/b/c/g"),
            ("/g", "http://a/g"),
            ("//g", "http://g"),
            ("?y", "http://a/b/c/d;p?y"),
            ("../g", "http://a/b/g"),
            ("../../../g", "http://a/g"),
            ("g:h", "g:h"),
        ] {
            assert_eq!(resolve("http://a/b/c/d;p?q", target), meant);
        }
    }

    #[test]
    fn the_publisher_comes_before_its_copy() {
        for (name, official, copy) in [
            (
                "kroa100",
                "uni-heidelberg.de/software/TSPLIB95/tsp/kroA100.tsp.gz",
                "TSPLIB95/tsp/kroA100.tsp",
            ),
            (
                "br17",
                "uni-heidelberg.de/software/TSPLIB95/atsp/br17.atsp.gz",
                "TSPLIB95/atsp/br17.atsp",
            ),
            (
                "qa194",
                "uwaterloo.ca/tsp/world/qa194.tsp",
                "_latitude_longitude/qa194.tsp",
            ),
            (
                "xql662",
                "uwaterloo.ca/tsp/vlsi/xql662.tsp",
                "dataset/xql662.tsp",
            ),
            (
                "xqf131",
                "uwaterloo.ca/tsp/vlsi/xqf131.tsp",
                "problem/xqf131.tsp",
            ),
        ] {
            let found = addresses(&InstanceOf(catalog::find(name).unwrap()), None);
            assert!(
                matches!(&found[..], [a, b] if a.ends_with(official) && b.ends_with(copy)),
                "{found:?}"
            );
        }
    }
}
