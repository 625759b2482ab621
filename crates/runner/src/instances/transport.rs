//! How requests reach a server: the certificates that are trusted, and the proxy.

use std::sync::Arc;

use ureq::Proxy;
use ureq::http::Uri;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

/// Trusts the system's certificates, or those that `SSL_CERT_FILE` and `SSL_CERT_DIR` name, and Mozilla's,
/// which a bare container lacks.
pub(super) fn tls() -> TlsConfig {
    let system = rustls_native_certs::load_native_certs().certs;
    let roots = system
        .iter()
        .chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    // ring lacks post-quantum key exchange, which public files that are verified by content do not
    // need, and it builds much faster than the alternative.
    #[allow(deprecated)]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    TlsConfig::builder()
        .root_certs(RootCerts::from(
            roots.map(|root| Certificate::from_der(root).to_owned()),
        ))
        .unversioned_rustls_crypto_provider(provider)
        .build()
}

/// The proxy for an address, with the variable that names it. The scheme's own variable comes first, as for curl.
pub(super) fn proxy_for(address: &Uri) -> Result<Option<(String, Proxy)>, String> {
    if Proxy::try_from_env().is_some_and(|proxy| proxy.is_no_proxy(address)) {
        return Ok(None);
    }
    let order = if address.scheme_str() == Some("https") {
        ["https", "all", "http"]
    } else {
        ["http", "all", "https"]
    };
    let names = order
        .into_iter()
        .map(|scheme| format!("{scheme}_proxy"))
        .flat_map(|name| [name.to_uppercase(), name]);
    let mut set = names.filter_map(|name| {
        Some((
            std::env::var(&name)
                .ok()
                .filter(|value| !value.is_empty())?,
            name,
        ))
    });
    let Some((value, name)) = set.next() else {
        return Ok(None);
    };
    // The value may hold a password, and is not repeated.
    let proxy = Proxy::new(&value)
        .map_err(|_| format!("{name} is no address of an http, https, socks4 or socks5 proxy"))?;
    Ok(Some((name, proxy)))
}
