"""The steps of a run on the linear form, for networks with gains and for models."""
