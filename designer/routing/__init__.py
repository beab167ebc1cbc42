"""The route table of a layout."""
