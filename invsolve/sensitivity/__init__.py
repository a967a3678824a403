"""How the answer moves with the inputs: over a grid, or with each parameter changed in turn."""
