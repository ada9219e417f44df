"""Exact quantiles of data in memory."""
