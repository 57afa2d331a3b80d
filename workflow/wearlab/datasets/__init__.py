"""One file per public set: addresses, checksums, terms, citation and layout."""
