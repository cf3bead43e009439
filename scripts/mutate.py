"""Mutation testing of `monitoring/methods`, on Linux or macOS. See docs/development.md.

Each mutant changes one operator or number. It lives only in a forked process, which runs the quick tests
that reach its line. Unlike mutmut, this also changes constants, tables and properties, where much of
the science is.
"""

import argparse
import ast
import copy
import gc
import multiprocessing
import os
import pickle
import pkgutil
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any, NamedTuple

import pytest
from hypothesis import Phase, given, settings, strategies

ROOT = Path(__file__).resolve().parent.parent
METHODS = ROOT / "monitoring" / "methods"
TESTS = ("tests/monitoring/methods", "tests/monitoring/calculations")
QUICK_S, HUNG_S = 0.4, 1.0  # of CPU: for a test, and beyond a mutant's time for an endless loop
PAIRS = (
    *("Add Sub", "Sub Add", "Mult Div", "Div Mult", "FloorDiv Mult", "Mod Mult", "Pow Mult"),
    *("BitAnd BitOr", "BitOr BitAnd", "And Or", "Or And", "Lt LtE", "LtE Lt", "Gt GtE", "GtE Gt"),
    *("Eq NotEq", "NotEq Eq", "In NotIn", "NotIn In"),
)
SWAPS = {getattr(ast, old): getattr(ast, new) for old, new in map(str.split, PAIRS)}
OPPOSITES = {
    "min": "max",
    "max": "min",
    "any": "all",
    "all": "any",
    "minimum": "maximum",
    "maximum": "minimum",
}

Line = tuple[str, int]
_shared: list[Any] = []


class QuickTest(NamedTuple):
    item: pytest.Item
    seconds: float
    lines: set[Line]


def variants(node: Any) -> Iterator[tuple[str, Any]]:
    """The fields of a node that may be changed, each with its new value."""
    if isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp) and type(node.op) in SWAPS:
        yield "op", SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare):
        for at, op in enumerate(node.ops):
            if type(op) in SWAPS:
                yield "ops", [*node.ops[:at], SWAPS[type(op)](), *node.ops[at + 1 :]]
    elif isinstance(node, ast.UnaryOp):  # drops a minus, `not` or `~`; the last layer becomes the first
        inner = ast.Constant(0) if ast.unparse(node) == "-1" else ast.UnaryOp(node.op, node.operand)
        yield "operand", ast.fix_missing_locations(ast.copy_location(inner, node))
    elif isinstance(node, ast.Constant) and isinstance(node.value, bool):
        yield "value", not node.value
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        yield "value", node.value * 1.1 if node.value % 1 else node.value + 1
    elif isinstance(node, ast.Name) and node.id in OPPOSITES:
        yield "id", OPPOSITES[node.id]
    elif isinstance(node, ast.Attribute) and node.attr in OPPOSITES:
        yield "attr", OPPOSITES[node.attr]


def changeable(node: ast.AST, in_function: bool = False) -> Iterator[Any]:
    """Function bodies and constants, without annotations, defaults, `strict=` or the values of notes."""
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.FunctionDef):
        children, in_function = list(node.body), True
    elif isinstance(node, ast.ClassDef):
        children = [child for child in node.body if isinstance(child, ast.FunctionDef)]
    elif isinstance(node, ast.AnnAssign):
        children = [node.value] if node.value else []
    elif getattr(node, "arg", "") == "strict" or getattr(getattr(node, "func", None), "id", "") == "note":
        return
    if (
        in_function
        or isinstance(node, ast.Module | ast.ClassDef)
        or not isinstance(node, ast.stmt)
        or constant(node)
    ):
        yield node
        for child in children:
            yield from changeable(child, in_function)


def constant(statement: Any) -> list[str]:
    """The names of the constants that a statement assigns."""
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return []
    target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
    return [node.id for node in ast.walk(target) if isinstance(node, ast.Name) and node.id.isupper()]


def codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from codes(inner)


def forked(work: Callable[[], Any], cpu_s: float) -> Any:
    """What `work` returns in a child process, or None if it raises or runs out of time."""
    read, write = os.pipe()
    if not (child := os.fork()):
        try:
            silence = os.open(os.devnull, os.O_WRONLY)
            os.dup2(silence, 1)
            os.dup2(silence, 2)
            signal.setitimer(signal.ITIMER_PROF, cpu_s)
            answer = pickle.dumps(work())
            signal.setitimer(signal.ITIMER_PROF, 0)
            with os.fdopen(write, "wb") as pipe:
                pipe.write(answer)
        finally:
            os._exit(0)
    os.close(write)
    with os.fdopen(read, "rb") as source:
        answer = source.read()
    os.waitpid(child, 0)
    return pickle.loads(answer) if answer else None


def run_test(item: pytest.Item) -> None:
    item.ihook.pytest_runtest_setup(item=item)
    item.runtest()
    item.ihook.pytest_runtest_teardown(item=item, nextitem=None)


def traced(item: pytest.Item) -> tuple[float, set[Line]]:
    lines, started, folder = set(), time.process_time(), str(METHODS)

    def trace(frame: FrameType, event: str, value: Any) -> Any:
        if not frame.f_code.co_filename.startswith(folder):
            return None
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return trace

    sys.settrace(trace)
    run_test(item)
    return time.process_time() - started, lines


class Target:
    """One module, whose functions and constants are replaced where they stand."""

    def __init__(self, module: ModuleType, functions: list[FunctionType]) -> None:
        self.module, self.file = module, str(module.__file__)
        self.tree = ast.parse(Path(self.file).read_text("utf-8"))
        self.original = list(codes(compile(self.tree, self.file, "exec")))
        self.functions = [each for each in functions if each.__code__.co_filename == self.file]
        self.importers: list[ModuleType] = [
            module for name, module in sys.modules.items() if name.startswith(("monitoring", "tests"))
        ]

    def first_failure(
        self, statement: ast.stmt, change: tuple[Any, str, Any], tests: list[QuickTest], seconds: float
    ) -> int:
        """The position of the test that notices the change, or -1."""
        setattr(*change)
        mutated = dict(zip(self.original, codes(compile(self.tree, self.file, "exec")), strict=False))
        for function in self.functions:
            function.__code__ = mutated.get(function.__code__, function.__code__)
        if constant(statement):
            before, later = dict(vars(self.module)), self.tree.body[self.tree.body.index(statement) :]
            assignments = [each for each in later if constant(each)]
            exec(compile(ast.Module(assignments, []), self.file, "exec"), vars(self.module))
            for name in (name for each in assignments for name in constant(each)):
                for module in self.importers:
                    if vars(module).get(name) is before[name]:
                        setattr(module, name, getattr(self.module, name))
        started = time.process_time()
        for position, test in enumerate(tests):
            if time.process_time() - started > seconds:
                break
            try:
                run_test(test.item)
            except BaseException:  # pytest's own failures are no Exception
                return position
        return -1

    def outcomes(
        self, tests: list[QuickTest], only: set[str] | None, seconds: float
    ) -> Iterator[tuple[str, str]]:
        """Each mutant, and what became of it. The last test to notice one is tried first on the next."""
        # A test that runs no line of the methods may still read one of their tables.
        tests = [test for test in tests if not test.lines or self.file in dict(test.lines)]
        for statement in self.tree.body:
            for node in changeable(statement):
                for field, value in variants(node):
                    changed = copy.copy(node)
                    setattr(changed, field, value)
                    place = f"{Path(self.file).relative_to(METHODS)}:{node.lineno}:{node.col_offset}"
                    name = f"{place} {ast.unparse(node)} → {ast.unparse(changed)}"
                    if only is not None and name not in only:
                        continue
                    lines = {(self.file, line) for line in range(node.lineno, node.end_lineno + 1)}
                    reaching = [test for test in tests if test.lines & lines] or tests
                    work = partial(self.first_failure, statement, (node, field, value), reaching, seconds)
                    position = forked(work, seconds + HUNG_S)
                    if position is not None and position >= 0:
                        tests.insert(0, tests.pop(tests.index(reaching[position])))
                    yield name, "survived" if position == -1 else "killed"


def spread(work: Callable[[Any], Any], items: Sequence[Any], jobs: int) -> list[Any]:
    """`map` in several processes. They inherit `work` and `items`, which cannot be pickled."""
    _shared[:] = work, items
    with multiprocessing.get_context("fork").Pool(jobs) as pool:
        return pool.map(_work_on, range(len(items)), chunksize=1)


def _work_on(index: int) -> Any:
    work, items = _shared
    return work(items[index])


class Plugin:
    """Takes the place of pytest's loop over the collected tests."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.only = set(options.only.read_text("utf-8").splitlines()) if options.only else None

    def report(self, tests: list[QuickTest], target: Target) -> int:
        started, counts = sum(os.times()[:4]), Counter[str]()
        for name, outcome in target.outcomes(tests, self.only, self.options.seconds):
            counts[outcome] += 1
            if outcome == "survived":
                print(f"{name}\n", end="", flush=True)
        seconds = sum(os.times()[:4]) - started
        print(f"# {target.module.__name__}: {dict(counts)}, {seconds:.0f} s of CPU", flush=True)
        return counts["survived"]

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        # Whatever is loaded on first use is loaded now, and not again in every child.
        for package in map(import_module, ("monitoring.calculations", "monitoring.wording")):
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                import_module(module.name)
        for name in ("scipy.stats", "scipy.special", "shapely", "numpy.ma"):
            import_module(name)
        given(strategies.floats(), strategies.integers())(lambda number, whole: None)()
        paths = [path.resolve() for path in self.options.modules] or sorted(METHODS.rglob("[!_]*.py"))
        modules = [import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)) for path in paths]
        functions = [each for each in gc.get_objects() if type(each) is FunctionType]
        targets = [Target(module, functions) for module in modules]
        gc.disable()
        runs = spread(lambda item: forked(partial(traced, item), QUICK_S), session.items, self.options.jobs)
        tests = [QuickTest(item, *run) for item, run in zip(session.items, runs, strict=True) if run]
        tests.sort(key=lambda test: test.seconds)
        print(f"# {len(tests)} of {len(runs)} tests are quick and pass here", flush=True)
        print(f"# {sum(spread(partial(self.report, tests), targets, self.options.jobs))} mutants survived")
        return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", type=Path, help="files under monitoring/methods (default all)")
    parser.add_argument("--only", type=Path, help="an earlier run's output, whose survivors are tried again")
    parser.add_argument("--tests", nargs="+", default=TESTS)
    parser.add_argument("--seconds", type=float, default=2, help="of CPU for the tests of one mutant")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    os.environ |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "OPENBLAS_NUM_THREADS": "1"}
    settings.register_profile("no shrinking", phases=[Phase.explicit, Phase.generate], database=None)
    settings.load_profile("no shrinking")
    flags = ["-qs", "--noconftest", "--assert=plain", "--disable-warnings", "--continue-on-collection-errors"]
    flags += ["-p", "no:cacheprovider", "-o", "addopts=--import-mode=importlib"]
    pytest.main([*flags, *options.tests], [Plugin(options)])


if __name__ == "__main__":
    main()
