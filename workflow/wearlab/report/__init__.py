"""One offline page of every study's findings, figures and tables.

A kind's ``findings.py`` may define any of these:

``findings(study)``  yields sentences, and small tables from ``study.compare``
``claims(study)``    yields ``Evidence`` on the claims of any kind's ``claims.toml``
``PAPER``            the paper that its studies stand under, named as in ``claims.toml``
``KEY``              names of the tables and figures that it is about: shown first, and uncut
``METHODS``          ``{name: description with its citation}``
"""
