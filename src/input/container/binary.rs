//! The fields that records of xls and xlsb workbooks have in common.

use super::failure::Failure;
use super::sheet::Value;
use crate::input::thresholds::LEAST_ROW_HEIGHT;

/// The unread bytes of a record.
pub struct Fields<'a>(pub &'a [u8]);

pub fn cut_short() -> Failure {
    Failure::damaged("it is cut short")
}

impl<'a> Fields<'a> {
    pub fn take(&mut self, length: usize) -> Result<&'a [u8], Failure> {
        self.0.split_off(..length).ok_or_else(cut_short)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Failure> {
        Ok(self.take(N)?.try_into()?)
    }

    pub fn u8(&mut self) -> Result<u8, Failure> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Result<u16, Failure> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, Failure> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn f64(&mut self) -> Result<f64, Failure> {
        self.array().map(f64::from_le_bytes)
    }

    /// A number packed into 30 bits, with one flag for an integer and one for hundredths ([MS-XLS] 2.5.217).
    pub fn packed_number(&mut self) -> Result<f64, Failure> {
        let bits = self.u32()?;
        let number =
            if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { f64::from(bits.cast_signed() >> 2) };
        Ok(if bits & 1 == 0 { number } else { number / 100.0 })
    }
}

/// A row's height is given in twentieths of a point.
pub fn is_flat(height: u16) -> bool {
    f64::from(height) / 20.0 < LEAST_ROW_HEIGHT
}

pub fn utf16_units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair))
}

pub fn error_value(code: u8) -> Value<'static> {
    Value::Text(match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        0x2A => "#N/A",
        _ => "#ERROR",
    })
}
