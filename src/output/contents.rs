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
}

impl<T: AsRef<[u8]>> Contents for Vec<T> {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        self.iter().try_for_each(|part| out.write_all(part.as_ref()))
    }
}

impl<T: AsRef<[u8]>, const N: usize> Contents for [T; N] {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        self.iter().try_for_each(|part| out.write_all(part.as_ref()))
    }
}
