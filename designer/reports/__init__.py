"""The report: one HTML file that draws what the studies return."""
