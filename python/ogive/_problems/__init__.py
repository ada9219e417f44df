"""A statistic bound to its samples: what `stats` gives, and `_resampling` runs."""
