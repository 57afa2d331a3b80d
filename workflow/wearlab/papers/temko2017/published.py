"""The settings with which our estimators are Temko's methods as published."""

CITATION = "Temko, IEEE Trans. Biomed. Eng. 64(9), 2017, doi:10.1109/TBME.2017.2676243"
BPM_RANGE = [60, 180]
PARAMETERS = {
    "wfpv": {"as_published": True},
    "wfpv_viterbi": {"as_published": True, "transitions": "counted"},
}
