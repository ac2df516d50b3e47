"""Three questions about a record, each a thin layer over the recommended fit."""
