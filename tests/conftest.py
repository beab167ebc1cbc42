import os

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A fault inside a command is one line and status 3 for a user; a test needs to see where it arose.
os.environ["SIGDESIGN_TRACEBACK"] = "1"
