"""Cases, layouts and results as CSV tables and Excel workbooks."""
