"""One folder for each paper that wearlab tests, with what belongs to that paper alone.

``__init__.py``       ``NAME``, as its claims spell it, and the ``KINDS`` that stand under it
``claims.toml``       its claims, each with the rule that decides it
``<kind>_claims.py``  ``claims(study)`` yields the ``Evidence`` that a study of that kind gives
``published.py``      the values that it published, where a table or figure shows them
``numbered.py``       its figures and tables, under its own numbers

A paper builds on kinds. A kind may import only ``published.py`` and ``numbered.py``, which
import no kind.
"""

from wearlab.plugins import Family

PAPERS = Family("paper", "papers", "*/__init__.py")
