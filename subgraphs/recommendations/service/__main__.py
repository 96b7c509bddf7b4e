"""Runs the service: `python subgraphs/recommendations/service`."""

import sys

from recommendations.lifecycle import main

sys.exit(main())
