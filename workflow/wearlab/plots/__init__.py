"""Functions from tidy tables to figures. They compute no statistics."""
