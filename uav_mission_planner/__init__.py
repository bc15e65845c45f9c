"""Plans and replans flyable routes for fleets of drones in wind."""

from pkgutil import extend_path

# The generated ROS messages are installed under the same package name, in another folder.
__path__ = extend_path(__path__, __name__)
