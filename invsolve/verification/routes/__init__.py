"""Independent routes to the cost of a policy, one for each exact model."""
