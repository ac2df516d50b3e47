"""What only an author or an instructor runs. It is not in the wheel."""
