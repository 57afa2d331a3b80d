# The job that each rule's wildcards stand for.


def simulate_job(w):
    return jobs.simulate(this_run.dataset(w.dataset), w.shard)


def ingest_job(w):
    return jobs.ingest(this_run.dataset(w.dataset), w.shard)


def derive_job(w):
    return jobs.derive(this_run.dataset(w.dataset), w.shard, w.part)


def edit_job(w):
    return jobs.edit(this_run.dataset(w.dataset), w.shard)


def fit_job(w):
    return jobs.fit(this_run.plan.trainings[w.training], w.part)


def estimate_job(w):
    return jobs.estimate(this_run.plan, this_run.study(w.study), w.method, w.shard)


def measure_job(w):
    return jobs.measure(this_run.study(w.study), w.shard)


def task_job(w):
    return jobs.task(this_run.study(w.study), w.task)


def conclude_job(w):
    return jobs.conclude(this_run.study(w.study))


def list_beats_job(w):
    return jobs.list_beats(this_run.study(w.study))


def publish_job(w):
    return jobs.publish(this_run.plan, this_run.study(w.study))
