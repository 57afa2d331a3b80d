"""WFPV on public sets, with the shipped config's variants, through the stages that a study runs."""

import io
from functools import cache, partial
from zipfile import ZipFile

import numpy as np
import pytest
from scipy.io import loadmat

from companion_study import segmented, shard_of
from wearlab.designs.agreement.estimates.estimate import Method, estimate
from wearlab.designs.agreement.estimates.held_out import held_out_models
from wearlab.designs.agreement.estimates.learning import fit
from wearlab.kinds.heart_rate.score import paired_windows, score_recordings
from wearlab.plan.plan import Plan
from wearlab.plugins import DATASETS

PLAN = Plan({}, with_public=True)
PREPARED = {}


class Remembering(Method):
    """Prepares a recording once, and not again for every fold."""

    def prepare(self, shard, row):
        key = row.subject, row.session, row.trial, row.device
        if key not in PREPARED:
            PREPARED[key] = super().prepare(shard, row)
        return PREPARED[key]


@pytest.fixture(scope="module")
def scored(public, tmp_path_factory):
    @cache
    def stored(name):
        dataset, folder = DATASETS.load(name), tmp_path_factory.mktemp(name)
        shard = shard_of(partial(dataset.load, public(name)), sorted(dataset.subjects()), folder)
        return shard, *segmented(shard)

    def scores(study, name):
        shard, segments, references = stored(study)
        planned, model_for = PLAN.method_in(study, name), None
        method = Remembering.of(**planned.settings(PLAN.studies[study].settings))
        if planned.learns:
            (folds,), models = fit(method, [[{"folder": shard.folder}]], planned.folds, 0, "")
            model_for = held_out_models(folds, models)
        estimates = estimate(method, shard, segments, model_for)
        PREPARED.clear()
        return estimates, score_recordings(paired_windows(estimates, references))

    return scores


@pytest.mark.parametrize(
    ("method", "suffix", "limit"),
    [("wfpv_replication", "WFPV", 2.05), ("wfpv_viterbi_replication", "WFPV_VD", 1.40)],
)
def test_temkos_errors_and_tracks_are_replicated(scored, public, method, suffix, limit):
    estimates, scores = scored("spc2015", method)
    assert scores.mae_bpm.count() == 23
    assert scores.mae_bpm.mean() <= limit
    apart = []
    with ZipFile(public("spc2015-temko-estimates") / "RESULTS.zip") as archive:
        for name, own in estimates.groupby("session"):
            stored = io.BytesIO(archive.read(f"Result_{name}_DATA_{suffix}.mat"))
            his = loadmat(stored)["BPM_est"].ravel()
            if suffix == "WFPV_VD":  # stored before its final smoothing
                his = np.pad(np.convolve(his, np.ones(4) / 4, "valid"), (1, 2), mode="edge")
            apart.extend(np.abs(own.value.to_numpy() - his))
    assert np.mean(np.array(apart) < 0.05) > 0.95


@pytest.mark.parametrize("method", ["wfpv", "wfpv_viterbi"])
def test_wander_is_corrected_without_an_accelerometer(scored, method):
    errors = scored("galaxyppg", method)[1].mae_bpm
    assert errors.count() == 40
    assert errors.mean() <= 5


def test_the_published_method_is_not_defeated_by_a_sensors_level(scored):
    assert scored("bami1", "wfpv_viterbi_replication")[1].mae_bpm.mean() < 3.5


def test_only_temkos_own_set_holds_out_recordings_rather_than_subjects():
    leaky = [name for name, training in PLAN.trainings.items() if training.folds == "recording"]
    assert leaky == ["wfpv_viterbi_replication.spc2015"]
