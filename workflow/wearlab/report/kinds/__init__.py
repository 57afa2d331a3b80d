"""One optional file per kind of study, named after it: what the report says in words.

It may define any of these:

``findings(study)``  yields sentences for the top of the page
``claims(study)``    yields ``(key in claims.toml, what was measured)``
``KEY``              names of the tables and figures to show unfolded
``METHODS``          ``{name: description with its citation}``
"""
