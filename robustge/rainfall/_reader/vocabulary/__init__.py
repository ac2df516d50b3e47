"""What a word means, and what a single cell is."""
