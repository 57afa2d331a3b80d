"""The periods design: each sensor is read through its session, and measured in periods of it."""

from collections.abc import Callable
from dataclasses import dataclass

from wearlab.designs.measuring import Found, Measuring, Settings, left_out, with_keys
from wearlab.errors import InputError
from wearlab.recording.sensor import Sensor
from wearlab.recording.session import Session
from wearlab.recording.shard import Shard
from wearlab.store.exclusions import keys_of


@dataclass(frozen=True, kw_only=True)
class Periods(Measuring):
    """Measures each sensor that has a trial left. Rows get the sensor's keys."""

    of_sensor: Callable[[Session, Sensor, Settings], Found]

    def walk(self, shard: Shard, sensors: list[Sensor], settings: Settings) -> Found:
        for sensor in sensors:
            session = shard.sessions[sensor.subject, sensor.session]
            if not session.kept_trials(sensor):
                continue
            try:
                for table, rows in self.of_sensor(session, sensor, settings):
                    yield table, with_keys(rows, keys_of(sensor))
            except InputError as error:
                if error.file:  # a fault of the config or of code, and so of no one sensor
                    raise
                yield left_out(self.stage, error.reason, sensor)
