"""The bootstrap, the jackknife and sectioning."""
