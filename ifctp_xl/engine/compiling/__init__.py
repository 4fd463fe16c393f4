"""Compiling the kernels with numba, and loading them."""
