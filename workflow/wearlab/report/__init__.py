"""One offline page of every study's findings, figures and tables.

A kind's ``findings.py`` may define any of these:

``findings(study)``  yields sentences, and small tables from ``study.compare``
``claims(study)``    yields ``Evidence`` on the claims in its own ``claims.toml``
``KEY``              names of the tables and figures that it is about: shown first, and uncut
``METHODS``          ``{name: description with its citation}``

The claims of the papers that wearlab tests are in ``wearlab.papers``.
"""
