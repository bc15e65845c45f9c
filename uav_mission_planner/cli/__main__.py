import sys

from uav_mission_planner.cli import main

sys.exit(main())
