"""Every Python that a test starts imports this, because conftest.py puts this folder on its PYTHONPATH."""

import network_guard

network_guard.install()
