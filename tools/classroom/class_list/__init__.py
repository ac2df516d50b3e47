"""Class lists: reading one as it was saved, and dealing gauges to those on it."""

from .reading import read_class_list
from .students import ClassList, Student

__all__ = ["ClassList", "Student", "read_class_list"]
