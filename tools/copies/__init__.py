"""Learners' copies of the notebooks, by every route."""
