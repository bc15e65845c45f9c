"""Installs the library and `uav-plan` without ROS. The metadata is in pyproject.toml."""

from setuptools import setup

setup()
