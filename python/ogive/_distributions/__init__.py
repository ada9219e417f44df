"""Reading the distributions and samplers that users pass."""
