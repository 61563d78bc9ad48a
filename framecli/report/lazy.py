"""Registries name their entries as `module:attribute`, so that only those in use are imported."""

from importlib import import_module
from typing import Any


def resolve(target: str) -> Any:
    module, _, attribute = target.partition(":")
    return getattr(import_module(module), attribute)
