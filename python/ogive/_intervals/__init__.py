"""Confidence intervals that need no resampling."""
