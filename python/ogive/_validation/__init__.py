"""Checking a model against data."""
