//! Opening the connections that timely then takes over.
//!
//! Timely can open them itself, but it would wait for ever, print as it waits, and accept any peer. Here each pair
//! first trades a greeting, so that a process of another model is refused before it can send a state.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use socket2::{SockRef, TcpKeepalive};
use tlac_engine::{Description, Options};
use xxhash_rust::xxh3::xxh3_128;

use crate::Cluster;

const OPENING: &[u8] = b"tlac cluster 1\n";
const RETRY: Duration = Duration::from_millis(20);

/// How long a caller may take to say who it is.
const GREETING_TIME: Duration = Duration::from_secs(5);

/// How long a host may be silent before it counts as lost. Its kernel answers for it, however busy it is.
const SILENCE: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Greeting {
    process: usize,
    processes: usize,
    spec: String,
    model: String,
    /// A digest of the executable, since states travel in its layout.
    program: String,
    /// The flags on which the result depends, each with its value.
    flags: Vec<(String, String)>,
}

/// A connection to each other process, in their order.
pub fn connect(description: &Description, options: &Options, cluster: &Cluster) -> io::Result<Vec<Option<TcpStream>>> {
    let (hosts, me) = (&cluster.hosts.0, cluster.process);
    let address = hosts.get(me).ok_or_else(|| {
        io::Error::other(format!("there is no process {me}: the hosts file lists {}, numbered from 0", hosts.len()))
    })?;
    let own = Greeting::new(description, options, cluster)?;
    let deadline = Instant::now() + cluster.patience;
    let missing = |process: usize| {
        let (address, seconds) = (hosts[process], cluster.patience.as_secs());
        io::Error::other(format!("process {process} at {address} did not join within {seconds} s"))
    };
    let listener =
        TcpListener::bind(address).map_err(|error| io::Error::other(format!("cannot listen on {address}: {error}")))?;
    listener.set_nonblocking(true)?;

    // Each process calls those before it, and then answers those after it.
    let mut peers: Vec<Option<(TcpStream, Greeting)>> = hosts.iter().map(|_| None).collect();
    while let Some(process) = (0..hosts.len()).find(|&process| process != me && peers[process].is_none()) {
        let left = deadline.checked_duration_since(Instant::now()).ok_or_else(|| missing(process))?.max(RETRY);
        let met = match process < me {
            true => TcpStream::connect_timeout(&hosts[process], left).and_then(|stream| greet(stream, &own, left)),
            false => listener.accept().and_then(|(stream, _)| greet(stream, &own, GREETING_TIME.min(left))),
        };
        let Ok((stream, theirs)) = met else {
            sleep(RETRY);
            continue;
        };
        let expected = if process < me { theirs.process == process } else { theirs.process > me };
        match peers.get_mut(theirs.process) {
            Some(place @ None) if expected && theirs.processes == own.processes => *place = Some((stream, theirs)),
            _ => {
                return Err(io::Error::other(format!(
                    "a peer says that it is process {} of {}; give each the same hosts file and its own --process",
                    theirs.process, theirs.processes
                )));
            }
        }
    }
    // Differences are raised only now, so that every process hears of them, and none is left waiting.
    let checked = |(stream, theirs): (TcpStream, Greeting)| match own.difference(&theirs) {
        Some(reason) => {
            Err(io::Error::other(format!("process {} at {} {reason}", theirs.process, hosts[theirs.process])))
        }
        None => Ok(stream),
    };
    peers.into_iter().map(|peer| peer.map(checked).transpose()).collect()
}

fn greet(mut stream: TcpStream, own: &Greeting, patience: Duration) -> io::Result<(TcpStream, Greeting)> {
    // A call to a local port on which nobody listens can be connected to itself.
    if stream.local_addr()? == stream.peer_addr()? {
        return Err(io::ErrorKind::ConnectionRefused.into());
    }
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(patience))?;
    let text = serde_json::to_vec(own)?;
    stream.write_all(&[OPENING, &(text.len() as u16).to_le_bytes(), &text].concat())?;

    let mut header = [0; OPENING.len() + 2];
    stream.read_exact(&mut header)?;
    let Some(&[low, high]) = header.strip_prefix(OPENING) else { return Err(io::ErrorKind::InvalidData.into()) };
    let mut text = vec![0; u16::from_le_bytes([low, high]).into()];
    stream.read_exact(&mut text)?;

    stream.set_read_timeout(None)?;
    let socket = SockRef::from(&stream);
    socket.set_tcp_keepalive(&TcpKeepalive::new().with_time(SILENCE / 2).with_interval(SILENCE / 10))?;
    #[cfg(target_os = "linux")]
    socket.set_tcp_user_timeout(Some(SILENCE))?;
    Ok((stream, serde_json::from_slice(&text)?))
}

impl Greeting {
    fn new(description: &Description, options: &Options, cluster: &Cluster) -> io::Result<Self> {
        let program = std::env::current_exe().and_then(std::fs::read);
        let program =
            program.map_err(|error| io::Error::other(format!("cannot read this program's own file: {error}")))?;
        let flags = [
            ("--no-deadlock", options.deadlock.to_string()),
            ("--no-symmetry", options.symmetry.to_string()),
            ("--fingerprints", format!("{:?}", options.fingerprints)),
            ("--seed", options.seed.to_string()),
            ("--checkpoint", options.checkpoints.is_some().to_string()),
        ];
        Ok(Self {
            process: cluster.process,
            processes: cluster.hosts.0.len(),
            spec: description.name.clone(),
            model: description.identity.clone(),
            program: format!("{:032x}", xxh3_128(&program)),
            flags: flags.map(|(flag, value)| (flag.to_owned(), value)).into(),
        })
    }

    fn difference(&self, theirs: &Self) -> Option<String> {
        if (&self.spec, &self.model) != (&theirs.spec, &theirs.model) {
            Some(format!("was built from another model, of {}", theirs.spec.escape_debug()))
        } else if self.program != theirs.program {
            Some("runs another build of the model; copy one binary to every host".to_owned())
        } else {
            let (flag, _) = self.flags.iter().find(|flag| !theirs.flags.contains(flag))?;
            Some(format!("differs from this one in {flag}"))
        }
    }
}
