//! Integers and byte strings as they are written to disk and sent to peers.

use std::io;

/// Appends a number in LEB128: seven bits a byte, low bits first.
#[inline]
pub fn put(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// Appends a length and the bytes.
pub fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    put(out, bytes.len() as u64);
    out.extend_from_slice(bytes);
}

/// Appends a count and the numbers.
pub fn put_all(out: &mut Vec<u8>, numbers: impl ExactSizeIterator<Item = u64>) {
    put(out, numbers.len() as u64);
    numbers.for_each(|number| put(out, number));
}

/// The error for bytes that are not what was written.
#[cold]
pub fn malformed() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the data is malformed")
}

/// What remains to be read.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// Reads what [`put`] wrote.
    #[inline]
    pub fn number<T: TryFrom<u64>>(&mut self) -> io::Result<T> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let (&byte, rest) = self.0.split_first().ok_or_else(malformed)?;
            self.0 = rest;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return T::try_from(number).map_err(|_| malformed());
            }
        }
        Err(malformed())
    }

    /// Reads what [`put_all`] wrote.
    pub fn numbers<T: TryFrom<u64>>(&mut self) -> io::Result<Vec<T>> {
        (0..self.number::<usize>()?).map(|_| self.number()).collect()
    }

    /// Reads eight little-endian bytes.
    #[inline]
    pub fn word(&mut self) -> io::Result<u64> {
        let (word, rest) = self.0.split_first_chunk().ok_or_else(malformed)?;
        self.0 = rest;
        Ok(u64::from_le_bytes(*word))
    }

    /// Reads what [`put_bytes`] wrote.
    #[inline]
    pub fn bytes(&mut self) -> io::Result<&'a [u8]> {
        let length = self.number()?;
        let (bytes, rest) = self.0.split_at_checked(length).ok_or_else(malformed)?;
        self.0 = rest;
        Ok(bytes)
    }

    /// Whether all has been read.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
