"""Notes for a reader who gives settings as text, and not as arguments in Python."""

from ..model.notes import ForecastSpelling
from .settings import BY_NAME

# What the model's own arguments are to someone who has only settings and a file.
_SETTINGS = {"min_servers": "min_agents", "max_servers": "max_agents", "servers": "agents"}
_IN_THE_FILE = {"arrival_rate": "the volumes", "service_time": "the handle times"}


class TextSpelling(ForecastSpelling):
    """It finds a setting's flag and the text of its value. A front end's subclass shows them."""

    def setting(self, name: str, value: object) -> str:
        if name in _IN_THE_FILE:
            return _IN_THE_FILE[name]
        field = BY_NAME.get(_SETTINGS.get(name, name))
        if field is None:
            return self.shown(name.replace("_", "-"), value)
        is_spelled = isinstance(value, str | bool | None)
        return self.shown(field.flag, value if is_spelled else field.kind.spell(value))

    def shown(self, flag: str, value: object) -> str:
        """The value is text, True or False for a switch, or None to name only the setting."""
        raise NotImplementedError
