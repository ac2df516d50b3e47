"""The unit of the amounts, and whether they can be rain."""
