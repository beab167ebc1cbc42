"""Stating the placement problem: stretches, their sites, and how long a block may be."""
