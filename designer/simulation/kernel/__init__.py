"""The compiled inner loop. Importing it loads numba, so only what simulates may do so."""
