"""Numerical kernels: arrays in, numbers out. Not part of the public interface.

A complex arrives as two arrays of unsigned indices: ``ends`` (E x 2), the vertices of each
edge, and ``sides`` (T x 3), the edges of each triangle. Matrices are column-stochastic.
"""
