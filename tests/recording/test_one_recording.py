"""Every kind of study sees the same joined signal, and the same reference."""

import numpy as np
import pandas as pd
import pytest

from companion_study import run_study, segmented, shard_of
from synthetic_ecg import ecg
from wearlab.cohort import Exclusion, Signal, Trial
from wearlab.designs.agreement.estimates.estimate import Method, estimate
from wearlab.errors import InputError
from wearlab.kinds.armband import study as armband
from wearlab.kinds.beats import study as beats
from wearlab.kinds.diversity import study as diversity
from wearlab.kinds.face import study as face
from wearlab.kinds.fingertip import study as fingertip
from wearlab.kinds.heart_rate import measure as heart_rate
from wearlab.kinds.validation import study as validation
from wearlab.methods.heart_rate.by_name import find
from wearlab.recording.trial import TrialError
from wearlab.sheets.load import load_subject
from wearlab.sheets.study import read_sheets
from wearlab.store.tables import EXCLUSIONS
from wearlab.stream import sampled, timed

TIME_S = np.arange(0, 60, 1 / 30)
PULSE = np.sin(2 * np.pi * 72 / 60 * TIME_S)
BEATS_S = np.arange(-5, 65, 60 / 72)
TRIAL = Trial("1", "1", "rest", 0, 60)


def strap(stream):
    return Signal("1", "strap", "chest", stream, "reference")


def camera(kind, rows=slice(None), channels=()):
    return Signal("1", "camera", "finger", timed(kind, TIME_S[rows], PULSE[rows], channels))


OWN_RATES = strap(sampled("hr", 1, np.full(60, 80.0)))  # set apart from its intervals on purpose
INTERVALS = strap(timed("rr", BEATS_S, np.full(len(BEATS_S), 60 / 72)))
HALVES = (slice(0, 900), slice(900, None))


def shard(folder, *items):
    return shard_of(lambda _: iter([*items, TRIAL]), ["s"], folder)


@pytest.mark.parametrize(
    ("study", "settings", "reference", "estimated"),
    [
        (heart_rate, {"window_s": 8, "step_s": 2}, "references.value", None),
        (fingertip, {}, "fingertip_windows.reference_bpm", "bpm"),
        (face, {"window_s": 8}, "face_windows.reference_bpm", "bpm"),
        (diversity, {"segment_s": 10}, "diversity_segments.reference_bpm", "bpm"),
        (armband, {"measure": "heart_rate", "channels": []}, "armband_pairs.reference", "reading"),
        (validation, {"epoch_s": 5}, "epochs.reference", None),
    ],
)
def test_intervals_come_before_a_straps_rates_and_files_are_joined(
    study, settings, reference, estimated, tmp_path
):
    files = [camera(kind, half) for kind in ("ppg", "movement") for half in HALVES]
    watch = Signal("1", "watch", "wrist", sampled("hr", 1, np.full(60, 70.0)))
    measured = study.measure(shard(tmp_path, *files, watch, OWN_RATES, INTERVALS), settings)
    name, column = reference.split(".")
    (rows,) = [rows for table, rows in measured.items() if table.name == name]
    assert len(rows) and rows[column].to_numpy() == pytest.approx(72)
    assert estimated is None or rows[estimated].to_numpy() == pytest.approx(72, abs=2)


def test_an_estimator_covers_a_ppg_that_was_saved_as_two_files(tmp_path):
    stored = shard(tmp_path, *(camera("ppg", half) for half in HALVES), INTERVALS)
    method = Method("m", find("fft_peak"), {}, None, 8, 2)
    rates = estimate(method, stored, segmented(stored)[0]).value
    assert len(rates) == 27 and rates.to_numpy() == pytest.approx(72, abs=1)


def reference_of(folder, *items):
    session = shard(folder, *items).sessions["s", "1"]
    return session.reference(session.trials[0])


def test_the_order_of_references(tmp_path):
    marks = strap(timed("beats", BEATS_S, np.ones(len(BEATS_S))))
    lead = strap(sampled("ecg", 250, ecg()[0] / 1000))
    offered = {"beats": marks, "rr": INTERVALS, "ecg": lead, "hr": OWN_RATES}
    for source in list(offered):
        assert reference_of(tmp_path, *offered.values()).source == source
        del offered[source]


def test_a_source_that_covers_little_gives_way_and_a_missed_beat_is_not_averaged(tmp_path):
    brief = strap(timed("rr", BEATS_S[:20], np.full(20, 60 / 72)))
    assert reference_of(tmp_path, brief, OWN_RATES).source == "hr"
    heard_s = np.delete(BEATS_S, 30)
    missing = reference_of(tmp_path, strap(timed("rr", heard_s[1:], np.diff(heard_s))))
    assert missing.bpm(np.arange(0.0, 50, 2), 8) == pytest.approx(72)


def test_a_repeated_export_counts_once_and_two_different_signals_are_refused(tmp_path):
    def joined(*items):
        return shard(tmp_path, *items).sensor("s", "1", "camera", "finger").signal("ppg")

    time_s, values = joined(camera("ppg", slice(0, 900)), camera("ppg")).samples()
    np.testing.assert_array_equal(np.c_[time_s, values], np.c_[TIME_S, PULSE])
    apart = joined(camera("ppg", channels=("red",)), camera("ppg", channels=("infrared",)))
    assert apart.channels == ("red", "infrared") and apart.evenly(0, 10).shape == (300, 2)
    with pytest.raises(InputError, match="overlap"):
        joined(camera("ppg"), Signal("1", "camera", "finger", timed("ppg", TIME_S, -PULSE)))


def test_a_beats_study_takes_a_labs_files_and_obeys_exclusions(tmp_path):
    ecg_mv, marks_s = ecg()
    pd.DataFrame({"lead": ecg_mv}).to_csv(tmp_path / "ecg.csv", index=False)
    pd.DataFrame({"t": marks_s}).to_csv(tmp_path / "marks.csv", index=False)
    (tmp_path / "r.csv").write_text(
        "subject,file,device,role,kind,columns,unit,rate_hz,time_column,time_unit\n"
        "s,ecg.csv,patch,,ecg,lead,mV,250,,\ns,marks.csv,rater,reference,beats,t,,,t,s\n"
    )
    (tmp_path / "t.csv").write_text("subject,activity,start,end\ns,sit,0,30\ns,walk,30,60\n")
    rows = read_sheets({"recordings": tmp_path / "r.csv", "trials": tmp_path / "t.csv"}).rows

    def found(*excluded):
        def load(subject):
            return [*load_subject(rows[subject]), *excluded]

        tables = run_study(beats, load, ["s"], tmp_path, {"tolerance_s": 0.15})
        assert len(tables[EXCLUSIONS]) == 0
        return tables[beats.BEAT_SCORES].iloc[0][["beats", "true_positives", "f1"]].tolist()

    assert found() == [len(marks_s), len(marks_s), 1]
    sitting = np.count_nonzero(marks_s < 30)
    assert found(Exclusion("noisy", trial="walk", stage="sheet")) == [sitting, sitting, 1]


def test_a_straps_rates_do_not_stand_in_for_its_refused_ecg(tmp_path):
    dead_ecg = strap(sampled("ecg", 250, np.zeros(250 * 60)))
    (session,) = shard(tmp_path, dead_ecg, OWN_RATES, camera("ppg")).sessions.values()
    with pytest.raises(TrialError):
        session.reference(session.trials[0])
