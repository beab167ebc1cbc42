"""How one train runs and brakes."""
