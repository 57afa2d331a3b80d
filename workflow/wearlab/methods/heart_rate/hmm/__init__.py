"""The steps of ``spectral_hmm``: docs/methods/spectral-hmm.md."""
