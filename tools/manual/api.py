"""A Griffe extension, which fits the public names for the manual's reference."""

import inspect
import pkgutil
from collections import defaultdict

import griffe

import waitcast

PATHS = {
    name: f"{module.__name__}.{name}"
    for module in (waitcast, waitcast.networks)
    for name in module.__all__
}


class Reference(griffe.Extension):
    def on_package(self, *, pkg, **context):
        # It reads the attributes, so it must run before they go.
        griffe.DataclassesExtension().on_package(pkg=pkg, **context)
        for path in PATHS.values():
            public = pkgutil.resolve_name(path)
            described = pkg[path.removeprefix("waitcast.")].final_target
            if described.is_class:
                _tabulate_attributes(described, public)
            elif hasattr(public, "__signature__"):
                _take_run_time_keywords(described, public)


def _take_run_time_keywords(described, function):
    """Keywords from the table of settings are not in the source, which is all that Griffe reads."""
    described.docstring.value = inspect.getdoc(function)
    written, keyword = described.parameters, griffe.ParameterKind.keyword_only
    described.parameters = griffe.Parameters(
        *(
            written[name]
            if name in written
            else griffe.Parameter(name, kind=keyword, default=repr(parameter.default))
            for name, parameter in inspect.signature(function).parameters.items()
        )
    )


def _tabulate_attributes(described, kind):
    """One table in place of a heading for each attribute, and no constructor for a result."""
    is_result = "parameters" not in _sections(described) and not issubclass(
        kind, waitcast.Target | waitcast.Distribution
    )
    members, base = _members_and_public_base(described)
    if is_result:
        members["__init__"] = griffe.Function("__init__", parent=described)
    arguments = () if is_result else inspect.signature(kind).parameters

    meanings = _listed_meanings(described)
    others = []
    for name, member in members.items():
        if member.is_attribute and not name.startswith("_") and name not in meanings:
            if member.docstring:
                meanings[name] = member.docstring.value
            elif name not in arguments and not (base and name in base.all_members):
                others.append(f"`{name}`")
    described.members = {name: each for name, each in members.items() if not each.is_attribute}

    parts = [described.docstring.value.partition("\n\nAttributes:\n")[0]]
    if meanings:
        parts.append(_table(meanings))
    if base and base.name != "Distribution":  # which has nothing of its own
        others.append(f"all that [`{base.name}`][{PATHS[base.name]}] has")
    if others:
        parts.append(f"Also: {', '.join(others)}.")
    parts += _records_held(members)
    described.docstring.value = "\n\n".join(parts)


def _records_held(members):
    """A table for each named tuple that an attribute holds, since it has no entry of its own."""
    holders = defaultdict(list)
    for name, member in members.items():
        if member.is_attribute and not name.startswith("_") and member.annotation:
            for part in member.annotation.iterate(flat=True):
                if isinstance(part, griffe.ExprName) and part.canonical_path.startswith("waitcast"):
                    record = member.modules_collection[part.canonical_path]
                    if record.is_class and "NamedTuple" in map(str, record.bases):
                        holders[record].append(f"`{name}`")
    for record, names in holders.items():
        summary = record.docstring.value.partition("\n\nAttributes:\n")[0]
        yield f"**The fields of {', '.join(names)}.** {summary}"
        meanings = _listed_meanings(record)
        for name, field in record.attributes.items():
            if field.docstring:
                meanings[name] = field.docstring.value
        if meanings:
            yield _table(meanings)
        if others := [f"`{name}`" for name in record.attributes if name not in meanings]:
            yield f"Also: {', '.join(others)}."


def _listed_meanings(described):
    """Those in the section "Attributes" of its docstring."""
    return {entry.name: entry.description for entry in _sections(described).get("attributes", ())}


def _sections(described):
    return {s.kind.value: s.value for s in described.docstring.parse("google", warnings=False)}


def _table(meanings):
    rows = [f"| `{name}` | {' '.join(text.split())} |" for name, text in meanings.items()]
    return "\n".join(["| Attribute | Holds |", "|---|---|", *rows])


def _members_and_public_base(described):
    """The members include those of private bases, which have no entry of their own."""
    public = next((base for base in described.mro() if base.name in PATHS), None)
    covered = {"Reportable"}  # The page says once what every result can do.
    if public:
        covered |= {base.name for base in (public, *public.mro())}
    members = dict(described.members)
    for base in described.mro():
        if base.name not in covered:
            members |= {name: each for name, each in base.members.items() if name not in members}
    return members, public
