"""Show on the API page the entries that `documented` adds to a docstring when it is imported."""

from typing import Any

import griffe


class DeclaredOptions(griffe.Extension):
    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        decorators = [decorator.callable_path for decorator in func.decorators]
        if func.docstring and "cghseg.options.declaration.documented" in decorators:
            func.docstring.value = griffe.dynamic_import(func.path).__doc__
