"""Mark a folder of handed-in notebooks: run each, count its checks, write pages."""
