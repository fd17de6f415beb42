//! The timely dataflow that carries parcels between processes.
//!
//! Each exchange is an epoch. It is over when timely's progress tracking shows that no parcel of that epoch can still
//! arrive, and a level is over with its last exchange. One timely worker serves each process.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::net::{Shutdown, TcpStream};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use serde_bytes::ByteBuf;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::{Allocator, AllocatorBuilder, Hooks, WorkerGuards, initialize_from};
use timely::dataflow::operators::{Exchange, Input, Inspect, Probe};
use timely::dataflow::{InputHandle, ProbeHandle};
use timely::worker::Worker;
use tlac_engine::parts::Peers;

use crate::Cluster;

/// The longest that the worker sleeps before it looks for a broken connection.
const NAP: Duration = Duration::from_millis(100);

/// One for each process.
type Parcels = Vec<Vec<u8>>;

/// A parcel with its receiver, epoch and sender.
type Letter = (u64, u64, usize, ByteBuf);

/// This process's end of the dataflow. Unless it is closed, dropping it breaks the connections, which fails the peers.
pub struct Dataflow {
    cluster: Cluster,
    outgoing: Option<Sender<Parcels>>,
    incoming: Receiver<Parcels>,
    /// Dropping these waits for every peer, and panics if one was lost.
    threads: Option<ManuallyDrop<WorkerGuards<()>>>,
    connections: Vec<TcpStream>,
    first_to_end: Arc<OnceLock<usize>>,
    sent: u64,
}

impl Dataflow {
    pub fn start(connections: Vec<Option<TcpStream>>, cluster: &Cluster) -> io::Result<Self> {
        let first_to_end = Arc::new(OnceLock::new());
        let copies = connections.iter().flatten().map(TcpStream::try_clone).collect::<io::Result<_>>()?;
        let watch = |(peer, stream): (usize, Option<TcpStream>)| {
            stream.map(|stream| Watched { stream, peer, first_to_end: first_to_end.clone() })
        };
        let hooks = Hooks::default();
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let watched = connections.into_iter().enumerate().map(watch).collect();
        let (builders, network) = initialize_networking_from_sockets(local, watched, cluster.process, 1, hooks)?;

        let ((outgoing, requests), (replies, incoming)) = (mpsc::channel(), mpsc::channel());
        let ends = Mutex::new(Some((requests, replies)));
        let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        let threads = initialize_from(builders, Box::new(network), move |allocator| {
            if let Some((requests, replies)) = ends.lock().ok().and_then(|mut ends| ends.take()) {
                serve(allocator, &requests, &replies);
            }
        });
        Ok(Self {
            cluster: cluster.clone(),
            outgoing: Some(outgoing),
            incoming,
            threads: Some(ManuallyDrop::new(threads.map_err(io::Error::other)?)),
            connections: copies,
            first_to_end,
            sent: 0,
        })
    }

    /// The bytes of the parcels sent to other processes.
    pub fn sent(&self) -> u64 {
        self.sent
    }

    /// Waits until the peers have all that was sent to them.
    pub fn close(mut self) {
        self.outgoing = None;
        let threads = self.threads.take().map(ManuallyDrop::into_inner);
        // The result is known by now, so losing a peer no longer matters.
        let join = move || {
            let _ = threads.map(WorkerGuards::join);
        };
        let _ = std::thread::Builder::new().name("timely:close".into()).spawn(join).map(|thread| thread.join());
    }

    fn loss(&self) -> io::Error {
        let peer = match self.first_to_end.get() {
            Some(&peer) => format!("process {peer} at {}", self.cluster.hosts.0[peer]),
            None => "another process".to_owned(),
        };
        io::Error::other(format!("lost the connection to {peer}, so the search has no result"))
    }
}

impl Drop for Dataflow {
    fn drop(&mut self) {
        for connection in &self.connections {
            let _ = connection.shutdown(Shutdown::Both);
        }
    }
}

impl Peers for Dataflow {
    fn index(&self) -> usize {
        self.cluster.process
    }

    fn count(&self) -> usize {
        self.cluster.hosts.0.len()
    }

    fn exchange(&mut self, mut parcels: Parcels) -> io::Result<Parcels> {
        let own = std::mem::take(&mut parcels[self.cluster.process]);
        self.sent += parcels.iter().map(|parcel| parcel.len() as u64).sum::<u64>();
        let sent = self.outgoing.as_ref().and_then(|outgoing| outgoing.send(parcels).ok());
        let mut parcels = sent.and_then(|()| self.incoming.recv().ok()).ok_or_else(|| self.loss())?;
        parcels[self.cluster.process] = own;
        Ok(parcels)
    }
}

/// The timely worker. It ends, or panics, if a peer is lost; either way the search finds its channel closed.
fn serve(allocator: Allocator, requests: &Receiver<Parcels>, replies: &Sender<Parcels>) {
    // Dropped during a panic, a worker would panic again on its broken queues.
    let mut worker = ManuallyDrop::new(Worker::new(timely::WorkerConfig::default(), allocator, None));
    let (me, processes) = (worker.index(), worker.peers());
    let (mut input, probe) = (ManuallyDrop::new(InputHandle::new()), ProbeHandle::new());
    let arrived = Rc::new(RefCell::new(BTreeMap::new()));
    let letterbox = arrived.clone();
    worker.dataflow::<u64, _, _>(|scope| {
        (scope.input_from(&mut input).container::<Vec<Letter>>())
            .exchange(|letter| letter.0)
            .inspect_core(move |event| {
                for (_, epoch, sender, parcel) in event.map_or(&[][..], |(_, letters)| letters) {
                    letterbox.borrow_mut().insert((*epoch, *sender), parcel.to_vec());
                }
            })
            .probe_with(&probe);
    });
    for (epoch, parcels) in (0..).zip(requests) {
        for (receiver, parcel) in (0..).zip(parcels) {
            input.send((receiver, epoch, me, ByteBuf::from(parcel)));
        }
        input.advance_to(epoch + 1);
        worker.step_or_park_while(Some(NAP), || probe.less_than(&(epoch + 1)));
        let parcels = (0..processes).map(|sender| arrived.borrow_mut().remove(&(epoch, sender))).collect::<Option<_>>();
        if parcels.is_none_or(|parcels| replies.send(parcels).is_err()) {
            return;
        }
    }
    drop(ManuallyDrop::into_inner(input));
    while worker.has_dataflows() {
        worker.step_or_park(Some(NAP));
    }
    drop(ManuallyDrop::into_inner(worker));
}

/// A connection that notes whether it was the first to end, so that the error can name the peer.
struct Watched {
    stream: TcpStream,
    peer: usize,
    first_to_end: Arc<OnceLock<usize>>,
}

impl Watched {
    /// Timely takes any error for a lost peer, even that of a call interrupted by a signal.
    fn watch(&mut self, mut transfer: impl FnMut(&mut TcpStream) -> io::Result<usize>) -> io::Result<usize> {
        loop {
            match transfer(&mut self.stream) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Ok(count @ 1..) => return Ok(count),
                ended => {
                    self.first_to_end.get_or_init(|| self.peer);
                    return ended;
                }
            }
        }
    }
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.watch(|stream| stream.read(buffer))
    }
}

impl Write for Watched {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.watch(|stream| stream.write(buffer))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

impl Stream for Watched {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { stream: self.stream.try_clone()?, peer: self.peer, first_to_end: self.first_to_end.clone() })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.stream.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.stream.shutdown(how)
    }
}
