"""Results as tables. `tabulating.tables_of` is the one source of exports, DataFrames and notebooks' HTML."""
