"""Equipment against headway: the exact front, the price of each requirement, and a wider search."""
