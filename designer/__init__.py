"""sigdesign."""
