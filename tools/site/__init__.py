"""The Sphinx extension, with the scripts and styles that it ships."""

from .extension import register as setup

__all__ = ["setup"]
