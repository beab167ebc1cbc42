"""Results in words. For each study, `summarise` gives its summary and `details` its full tables."""
