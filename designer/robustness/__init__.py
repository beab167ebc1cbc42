"""The robustness study: a timetable run many times under disturbances, and the measures of its delays."""
