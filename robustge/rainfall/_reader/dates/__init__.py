"""From a table to the date of each row."""
