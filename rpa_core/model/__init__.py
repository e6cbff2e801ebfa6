"""The three forms of a model, the one life cycle that they become, and its eigenvalues."""
