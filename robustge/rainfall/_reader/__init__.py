"""Read a rainfall file as it was saved.

`text` turns bytes into a grid of cells, in which `table` finds the header and the rows.
`record` then takes the table through `dates`, `amounts`, `timeline` and `units`.
`vocabulary` holds the words that they all consult. Only `ghcn` knows a provider.
"""

from .errors import ReadError
from .read import read_rainfall

__all__ = ["ReadError", "read_rainfall"]
