"""The release number, which the build and the result sheets both read."""

__version__ = "0.2.0"
