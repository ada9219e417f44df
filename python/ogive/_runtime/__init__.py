"""Warnings, threads, progress, the CPU level and optional imports."""
