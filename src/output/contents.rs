//! What there is to write, which may be made as it is written.

use std::io::{self, Write};

/// Anything that could refuse it has been checked already, so only the writing itself can fail.
pub trait Contents {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()>;

    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        // Writing to memory does not fail.
        let _ = self.write_to(&mut bytes);
        bytes
    }

    /// Without a copy, if it is in memory already.
    fn into_parts(self: Box<Self>) -> Vec<Vec<u8>> {
        vec![self.to_bytes()]
    }
}

impl Contents for Vec<Vec<u8>> {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        self.iter().try_for_each(|part| out.write_all(part))
    }

    fn into_parts(self: Box<Self>) -> Vec<Vec<u8>> {
        *self
    }
}

impl<T: AsRef<[u8]>, const N: usize> Contents for [T; N] {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        self.iter().try_for_each(|part| out.write_all(part.as_ref()))
    }
}
