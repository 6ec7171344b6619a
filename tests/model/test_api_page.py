"""The reference page keeps up with the public names."""

import re
from dataclasses import fields

import waitcast as wc
from support.shared import ROOT
from waitcast.methods import registry

PAGE = (ROOT / "docs" / "reference" / "api.md").read_text("utf-8")


def test_every_public_name_and_field_is_listed():
    own = {f.name for kind in (wc.Queue, wc.Performance, wc.Plan) for f in fields(kind)}
    own -= {f.name for f in fields(wc.Measures)}
    names = {name for name in {*wc.__all__, *wc.networks.__all__, *own} if name[0] != "_"}
    as_code = re.findall(r"```python.*?```|`[^`\n]+`", PAGE, re.DOTALL)
    assert sorted(names - set(re.findall(r"\w+", " ".join(as_code)))) == []


def test_every_method_is_listed_with_its_options():
    rows = PAGE.replace("Sampling", "`replications`, `seed`, `threads`").splitlines()
    for method in registry.METHODS:
        names = method.name, *method.options
        assert any(all(f"`{name}`" in row for name in names) for row in rows), names
