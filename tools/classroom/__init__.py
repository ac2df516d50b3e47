"""Class lists, handouts, keys, plans and marking."""
