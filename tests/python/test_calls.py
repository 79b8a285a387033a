"""The functions of the package."""

import itertools
import json
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest

import sokobeta
from sokobeta import Level

QUICK: dict[str, Any] = {"solver": None, "no_rate": True}
SMALL: dict[str, Any] = {"size": (8, 7), "boxes": 2, "pushes": (5, 9), **QUICK}
CORRIDOR = "######\n#@$ .#\n######"
PROGRAM = Path(sys.executable).with_name("sokobeta")


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({**SMALL, "count": 9, "split": "test"}, "--size 8x7 --boxes 2 --pushes 5..9 --count 9 --split test"),
        (
            {"size": "7x7", "boxes": (1, 2), "moves": range(8, 12), "count": 4},
            "--size 7x7 --boxes 1..2 --moves 8..11 --count 4",
        ),
        (
            {"maze": "xsokoban/1-2", "order": "novelty,h2", "expansions": 1e3},
            "--maze xsokoban/1-2 --order novelty,h2 --expansions 1k",
        ),
    ],
)
def test_the_same_arguments_give_the_records_of_the_program(keywords: dict[str, Any], flags: str) -> None:
    def untimed(record: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in record.items() if not name.endswith("_seconds")}

    command = [os.environ["SOKOBETA"], "gen", *f"{flags} --seed 7 --solver none --no-rate --format json".split()]
    expected = map(json.loads, subprocess.run(command, capture_output=True, check=True).stdout.splitlines())
    levels = sokobeta.generate(**{**QUICK, **keywords}, seed=7)
    assert [untimed(level.to_dict()) for level in levels] == list(map(untimed, expected))


def test_generation_is_endless_and_skips_what_it_is_told_to(tmp_path: Path) -> None:
    levels = list(itertools.islice(sokobeta.generate(**SMALL, seed=1), 30))
    assert len(set(levels)) == 30 and all(sokobeta.verify(level, level.solution) for level in levels)
    sokobeta.write(levels[:10], tmp_path / "first.csv")
    assert sokobeta.read(tmp_path / "first.csv") == levels[:10]
    rest = sokobeta.generate(**SMALL, seed=1, count=10, skip=[tmp_path / "first.csv", *levels[10:20]])
    assert list(rest) == levels[20:]


def test_writing_loses_neither_an_existing_file_nor_the_levels_so_far(tmp_path: Path) -> None:
    path = tmp_path / "levels.slc"
    path.write_text("mine")
    with pytest.raises(ValueError, match="no level to write"):
        sokobeta.write([], path)
    with pytest.warns(UserWarning, match="levels.partial.slc"), pytest.raises(sokobeta.BudgetError):
        sokobeta.write(sokobeta.generate(size=(5, 3), boxes=1, count=2), path)
    assert path.read_text() == "mine" and len(list(tmp_path.iterdir())) == 2
    assert len(ElementTree.parse(tmp_path / "levels.partial.slc").findall("LevelCollection/Level")) == 1

    with pytest.warns(UserWarning, match="no place for them: solutions"):
        sokobeta.write(sokobeta.read(f"{CORRIDOR}\nSolution: RR\n"), path)
    assert sokobeta.read(path) == [Level(CORRIDOR)]


def test_writing_to_a_pipe_does_not_replace_it(tmp_path: Path) -> None:
    pipe = tmp_path / "pipe.sok"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    sokobeta.write([Level(CORRIDOR)], pipe)
    assert pipe.is_fifo() and CORRIDOR in os.read(reader, 1000).decode()
    os.close(reader)


def test_a_level_shows_itself_and_pickles() -> None:
    (level,) = sokobeta.read(" ######\n##@$ .#\n#*   ##\n######\nTitle: <b>\nSolution: RR\n")
    assert level.to_array().tolist() == [[0] * 7, [0, 0, 5, 4, 1, 2, 0], [0, 3, 1, 1, 1, 0, 0], [0] * 7]
    assert (level.pushes, level.actions, level.h1) == (2, [3, 3], None)
    assert Level(level.to_text("ragen")).to_array().tolist() == level.to_array().tolist()
    assert "<b>" in ElementTree.fromstring(level._repr_svg_()).itertext()
    assert pickle.loads(pickle.dumps(level)).to_dict() == level.to_dict()


def test_solving_verifying_and_rating_take_levels_and_text() -> None:
    verdict = sokobeta.solve(CORRIDOR, solver="optimal", time=5)
    assert (verdict.status, verdict.solution, verdict.optimal, verdict.pushes) == ("solved", "RR", True, 2)
    assert sokobeta.solve("6#|#$ @.#|6#").status == "unsolvable"
    assert sokobeta.solve("xsokoban/29", expansions=10).status == "timeout"
    assert [sokobeta.verify(CORRIDOR, steps) for steps in ("rr", "r", "l", None)] == [True, False, False, False]
    assert sokobeta.verify(CORRIDOR, "Right, Right") and sokobeta.verify(CORRIDOR, ["right", "right"])
    rated = sokobeta.rate(Level(CORRIDOR), human=True)
    assert (rated.h1, rated.optimal_moves, rated.box_changes) == (2, 2, 1)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: sokobeta.generate(size=(4, 4), boxes=1), ValueError, "no room for a push"),
        (lambda: sokobeta.generate(size=(8, 8), boxes=2, pushes=(9, 3)), ValueError, "pushes=9..3: the range"),
        (lambda: sokobeta.generate(size=(8, 8), box=2), TypeError, 'unknown keyword "box"'),
        (lambda: sokobeta.generate(), ValueError, "either a maze"),
        (lambda: list(sokobeta.generate(size=(5, 3), boxes=1, count=2)), sokobeta.BudgetError, "this size has 1 level"),
        (lambda: sokobeta.read("absent.sok"), OSError, "absent.sok"),
        (lambda: sokobeta.solve("5#|#@$ #|5#"), ValueError, "goal"),
        (lambda: sokobeta.solve("xsokoban/1-2"), ValueError, "one level"),
    ],
)
def test_mistakes_are_ordinary_exceptions(call: Callable[[], object], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: sokobeta.solve("xsokoban/29", solver="optimal", time=3600),
        lambda: next(sokobeta.generate(maze="xsokoban/1", order="h1", search="walk", time=3600)),
        lambda: sokobeta.SokobanEnv(order="h1", time=3600).reset(),
    ],
)
def test_another_thread_runs_during_a_long_call_and_ctrl_c_ends_it(call: Callable[[], object]) -> None:
    # A job in the background of a shell starts with SIGINT ignored, and Python then sets no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer is Python code, so it can fire only if the GIL is free.
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    begun = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert time.monotonic() - begun < 60


def first_boards(seed: int) -> list[str]:
    return [level.board for level in sokobeta.generate(**SMALL, seed=seed, count=5)]


def test_the_children_of_a_fork_can_generate() -> None:
    expected = [first_boards(seed) for seed in range(3)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(first_boards, range(3)).get(120) == expected


def test_pip_installs_the_program_too() -> None:
    ran = subprocess.run([PROGRAM, "solve", "-", "-q"], input=CORRIDOR, capture_output=True, text=True, check=True)
    assert "\nRR" in ran.stdout
    assert subprocess.run([PROGRAM, "solve", "absent"], capture_output=True, check=False).returncode == 2


def test_the_stubs_match_the_native_module(tmp_path: Path) -> None:
    command = [sys.executable, "-m", "mypy.stubtest", "sokobeta._core", "--ignore-disjoint-bases"]
    subprocess.run(command, cwd=tmp_path, check=True)


def test_the_code_in_the_manual_runs(tmp_path: Path) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / "docs/python.md").read_text(), re.DOTALL)
    assert len(blocks) > 3
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=tmp_path, check=True)
