"""The templates: a package each, with a module for every sheet or two."""
