"""Batched search routines. Each caps its loop and reports whether it converged."""
