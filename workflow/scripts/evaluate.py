from wearlab.designs.classification import evaluate, tables
from wearlab.designs.classification.models import matrix
from wearlab.designs.classification.notes import model_leaks
from wearlab.jobs import Job, logged
from wearlab.kinds.screening import describe
from wearlab.kinds.screening.tables import CORRELATIONS, FEATURE_TESTS, Z_SCORES
from wearlab.store.tables import SUBJECTS

snakemake: Job

with logged(snakemake):
    inputs, output, settings = snakemake.input, snakemake.output, snakemake.params.settings
    cohort, subjects = tables.COHORT.read(inputs.cohort), SUBJECTS.read(inputs.subjects)
    predictions, seed = tables.PREDICTIONS.read(inputs.predictions), settings["seed"]
    permutations = tables.PERMUTATIONS.read(inputs.permutations).sort_values(
        [*tables.MODEL, "permutation"]
    )
    features = tables.FEATURES.read(inputs.features)
    leaks, listed = model_leaks(features, cohort, settings), subjects.subject.nunique()
    scores = evaluate.model_scores(predictions, permutations, cohort, leaks, listed, seed)
    scores = tables.MODEL_SCORES.concat([scores, evaluate.baselines(cohort, subjects, settings)])
    tables.MODEL_SCORES.write(scores, output.model_scores)
    tables.PERMUTATIONS.write(permutations, output.permutations)
    tables.ERROR_RATES.write(
        evaluate.error_rates(predictions, permutations, seed), output.error_rates
    )
    tables.ROC.write(evaluate.roc(predictions), output.roc)

    name = settings["featured_model"]
    model = settings["models"][name]
    table = matrix(features, cohort, model["phases"])
    selections = tables.SELECTIONS.read(inputs.selections)
    tests, z_scores = describe.describe_features(
        name, table, cohort, selections, model["keep"], seed
    )
    answers = {q: evaluate.questionnaire(subjects, cohort, q) for q in settings["questionnaires"]}
    FEATURE_TESTS.write(tests, output.feature_tests)
    Z_SCORES.write(z_scores, output.z_scores)
    CORRELATIONS.write(
        describe.correlations(tests, table, cohort, answers, seed), output.correlations
    )
