"""The HTML templates, each of which lies beside the code that fills it."""

from jinja2 import Environment, PackageLoader, StrictUndefined

#: A value is escaped unless the template marks it safe.
TEMPLATES = Environment(
    loader=PackageLoader("robustge", "book"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
