"""Compiling a Pyomo model, starting values, Newton and IPOPT, and diagnosis."""
