"""The Scenario, with every precedence settled: `resolve` gives the `Inputs` that all analyses work from."""
