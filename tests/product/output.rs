//! What `-o` may write over.
