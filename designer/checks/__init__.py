"""Verifying any layout: rules, headways, cascade braking and movement authority."""
