//! The flags that choose elements.
