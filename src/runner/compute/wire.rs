//! Messages over the socket between a rank and its computing process: a length, then as many bytes.

use std::io::{BufReader, IoSlice, Read, Write};
use std::os::unix::net::UnixStream;

pub fn send(mut socket: &UnixStream, message: &[u8]) -> std::io::Result<()> {
    let length = (message.len() as u64).to_le_bytes();
    // In one call where possible, so that the reader wakes once.
    let written = socket.write_vectored(&[IoSlice::new(&length), IoSlice::new(message)]).unwrap_or(0);
    socket.write_all(length.get(written..).unwrap_or_default())?;
    socket.write_all(&message[written.saturating_sub(length.len())..])
}

/// Until the other end closes or dies.
pub fn messages(socket: &UnixStream) -> impl Iterator<Item = Vec<u8>> {
    let mut reader = BufReader::with_capacity(1 << 16, socket);
    std::iter::from_fn(move || {
        let mut length = [0; 8];
        reader.read_exact(&mut length).ok()?;
        let mut message = vec![0; u64::from_le_bytes(length) as usize];
        reader.read_exact(&mut message).ok().map(|()| message)
    })
}
