"""Disturbed traffic: simulate it, dispatch it, and measure how much delay a layout passes on."""
