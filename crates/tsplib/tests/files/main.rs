//! The crate as its callers meet it: bytes in, instances and tours out.

mod published;
