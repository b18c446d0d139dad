//! An agency's life, against a plain model.
