//! The output forms.
