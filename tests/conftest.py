import os
import signal

from hypothesis import HealthCheck, settings
from hypothesis.internal import conjecture

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws the literals of whichever of our modules are loaded, so a test's examples would
# depend on the tests before it. It has no setting for that.
providers = getattr(conjecture, "providers", None)
if hasattr(providers, "_get_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants

# A fault inside a command is one line and status 3 for a user; a test needs to see where it arose.
os.environ["SIGDESIGN_TRACEBACK"] = "1"

# A job in the background inherits a deaf ear for Ctrl-C, and would pass it on to the commands under test.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)
