"""What one paper alone uses: the logistic model, and habitat-loss equivalents."""
