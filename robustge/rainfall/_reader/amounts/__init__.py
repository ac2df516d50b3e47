"""From a table to one gauge's amounts."""
