"""Earlier import paths keep working, and no modules import each other in a circle."""

from graphlib import TopologicalSorter
from importlib import import_module

import grimp
import pytest

from monitoring import moves


@pytest.mark.parametrize(("old", "new"), moves.MODULES.items())
def test_an_earlier_path_gives_the_present_module(old, new):
    assert import_module(old) is import_module(new)


@pytest.mark.parametrize(("module", "names"), moves.NAMES.items())
def test_an_earlier_name_is_still_there(module, names):
    assert [name for name in names if not hasattr(import_module(module), name)] == []


def test_earlier_statements_still_run():
    from monitoring.core.remembering import remembered
    from monitoring.core.staleness import batches

    from monitoring.core import jobs

    assert callable(jobs.run_pending) and callable(remembered)
    assert list(batches("abc", 2)) == [["a", "b"], ["c"]]


def test_there_is_no_circle_even_through_imports_inside_functions():
    graph = grimp.build_graph(
        "grassland", "monitoring", "reports", exclude_type_checking_imports=True, cache_dir=None
    )
    imports = {module: graph.find_modules_directly_imported_by(module) - {module} for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(
        imports
    )  # raises CycleError, naming it
