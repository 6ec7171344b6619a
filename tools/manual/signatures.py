"""A Griffe extension, for the functions that take their keywords from the table of settings.

Those keywords exist only at run time, and Griffe reads the source.
"""

import inspect

import griffe

import waitcast


class RunTimeSignatures(griffe.Extension):
    def on_function_instance(self, *, func, **context):
        public = getattr(waitcast, func.name, None) if func.name in waitcast.__all__ else None
        if not hasattr(public, "__signature__") or public.__module__ != func.module.path:
            return
        func.docstring.value = inspect.getdoc(public)
        func.parameters = griffe.Parameters(
            *(
                func.parameters[name]
                if name in func.parameters
                else griffe.Parameter(
                    name, kind=griffe.ParameterKind.keyword_only, default=repr(each.default)
                )
                for name, each in inspect.signature(public).parameters.items()
            )
        )
