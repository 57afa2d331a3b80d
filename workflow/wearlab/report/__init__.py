"""One offline page of every study's findings, figures and tables.

A kind's ``findings.py`` may define any of these:

``findings(study)``  yields sentences for the top of the page
``claims(study)``    yields ``Evidence`` on the claims of any kind's ``claims.toml``
``KEY``              names of the tables and figures to show unfolded
``METHODS``          ``{name: description with its citation}``
"""
