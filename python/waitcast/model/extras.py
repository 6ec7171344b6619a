"""Optional packages, imported only when a feature needs them."""

import importlib
from types import ModuleType


def require_extra(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(
            f'This needs {error.name}. In the waitcast folder, run: pip install ".[{extra}]"'
        ) from error
