"""Monte Carlo runs, and what checks a model."""
