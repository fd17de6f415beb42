//! The file that lists a cluster's processes.

use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::Path;

/// More could not be given even shares of the keys.
const MOST_PROCESSES: usize = 1024;

/// The address of each process. A process listens on its own, and nowhere else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hosts(pub Vec<SocketAddr>);

impl Hosts {
    /// Reads one `ADDRESS:PORT` a line. Blank lines, and anything after `#`, are ignored.
    pub fn read(path: &Path) -> io::Result<Self> {
        let name = path.display();
        let bytes = std::fs::read(path).map_err(|error| io::Error::other(format!("cannot read {name}: {error}")))?;
        Self::parse(&String::from_utf8_lossy(&bytes)).map_err(|reason| io::Error::other(format!("{name}:{reason}")))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let mut addresses = Vec::new();
        for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
            let entry = line.split('#').next().unwrap_or_default().trim();
            if entry.is_empty() {
                continue;
            }
            let refuse = |reason: &str| format!("{number}: `{}` {reason}", entry.escape_debug());
            let mut found = entry.to_socket_addrs().map_err(|error| refuse(&format!("is no ADDRESS:PORT: {error}")))?;
            let address = found.next().ok_or_else(|| refuse("has no address"))?;
            if address.ip().is_unspecified() || address.port() == 0 {
                return Err(refuse("must name one address and port, at which the others can reach the process"));
            } else if addresses.contains(&address) {
                return Err(refuse("is listed twice"));
            } else if addresses.len() == MOST_PROCESSES {
                return Err(refuse(&format!("is past the limit of {MOST_PROCESSES} processes")));
            }
            addresses.push(address);
        }
        Ok(Self(addresses))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_line_ends_are_ignored() {
        let hosts = Hosts::parse("\u{feff}# two\r\n127.0.0.1:7001 # first\r\n\r\n [::1]:7002").unwrap();
        assert_eq!(hosts.0, ["127.0.0.1:7001".parse().unwrap(), "[::1]:7002".parse().unwrap()]);
    }

    #[test]
    fn a_bad_line_is_named() {
        for bad in ["127.0.0.1", "0.0.0.0:7002", "127.0.0.1:0", "127.0.0.1:7001"] {
            assert!(
                Hosts::parse(&format!("127.0.0.1:7001\n{bad}\n")).unwrap_err().starts_with(&format!("2: `{bad}` "))
            );
        }
    }
}
