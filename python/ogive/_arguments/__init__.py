"""Checking arguments, and converting what users pass."""
