"""Result types, confidence levels, and the core's intervals as results."""
