"""The steps of ``wfpv`` and ``wfpv_viterbi``: docs/methods/wfpv.md."""
