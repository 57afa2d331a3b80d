"""One file per kind of study: the tables and figures that it makes, with their captions.

Each defines ``outputs(settings)``. Code is named as ``module:function`` and is not imported here.
"""
