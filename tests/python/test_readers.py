"""The exported formats, as the programs that they are meant for read them."""

import contextlib
import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any
from unittest import mock
from xml.etree import ElementTree

from gym_sokoban.envs.boxoban_env import BoxobanEnv

QUICK = "--seed 7 --solver none --no-rate"


def sokobeta(arguments: str) -> str:
    command = [os.environ["SOKOBETA"], *arguments.split(), "--quiet"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def records(arguments: str) -> list[dict[str, Any]]:
    return [json.loads(line) for line in sokobeta(f"{arguments} --format json").splitlines()]


def plan(domain: Path, problem: Path) -> str:
    """The steps of a cheapest plan, in LURD."""
    package = importlib.util.find_spec("up_fast_downward")
    assert package is not None and package.origin is not None
    driver = Path(package.origin).parent / "downward" / "fast-downward.py"
    command = [sys.executable, str(driver), str(domain), str(problem), "--search", "astar(blind())"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    steps = ""
    for action in Path("sas_plan").read_text().splitlines():
        if action.startswith("("):
            letter = action.rpartition("dir-")[2][0]
            steps += letter.upper() if action.startswith("(push") else letter
    return steps


class Readers(unittest.TestCase):
    def setUp(self) -> None:
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def test_gym_sokoban_loads_each_boxoban_level_and_its_solution_wins(self) -> None:
        # With this folder there, the loader takes its files and downloads nothing.
        folder = Path(".sokoban_cache/boxoban-levels-master/unfiltered/train")
        folder.mkdir(parents=True)
        request = f"gen --size 10x10 --boxes 4 --pushes 10..20 --count 12 --off-goals {QUICK}"
        sokobeta(f"{request} --format boxoban --out {folder}/000.txt")
        levels = records(request)
        self.assertEqual(len(levels), 12)
        for number, level in enumerate(levels):
            offered: list[int] = []

            def choose(among: list[Any], at: int = number, sizes: list[int] = offered) -> Any:
                sizes.append(len(among))
                return among[at % len(among)]

            with mock.patch("random.choice", choose):
                game = BoxobanEnv(max_steps=10_000)
            self.assertEqual((offered, game.room_state.shape), ([1, 12], (10, 10)))
            actions = [1 + "UDLRudlr".index(step) for step in level["solution"]]
            ends = [game.step(action, observation_mode="tiny_rgb_array")[2] for action in actions]
            self.assertEqual(ends, [False] * (len(actions) - 1) + [True])

    def test_a_planner_finds_plans_that_replay_with_the_fewest_pushes(self) -> None:
        sokobeta(f"gen --size 8x7 --boxes 3 --pushes 12.. --count 2 {QUICK} --out levels.sok")
        # Here a box and the player start on goals, and one goal is spare.
        with Path("levels.sok").open("a") as file:
            file.write("\nOff and on (é)\n\n#######\n###  ##\n#     #\n# +*$ #\n#     #\n#    .#\n#######\n")
        sokobeta("convert levels.sok --format pddl --out problems")
        problems = sorted(Path("problems").glob("p*.pddl"))
        best = records("solve levels.sok --solver optimal")
        self.assertEqual(len(problems), 3)
        for number, (problem, level) in enumerate(zip(problems, best, strict=True), 1):
            steps = plan(Path("problems/domain.pddl"), problem)
            sokobeta(f"verify levels.sok:{number} --solution {steps}")
            sokobeta(f"verify {problem} --solution-file sas_plan")
            self.assertEqual(sum(step.isupper() for step in steps), level["pushes"])

    def test_an_xml_parser_gets_back_the_boards_and_titles(self) -> None:
        title, author = '<L>&amp; "é" ]]> \'', "A & B"
        Path("odd.sok").write_text(f"#####\n#@$.#\n#####\nTitle: {title}\nAuthor: {author}\n", encoding="utf-8")
        sokobeta("convert odd.sok xsokoban --out all.slc")
        levels = ElementTree.parse("all.slc").findall("LevelCollection/Level")
        self.assertEqual((levels[0].get("Id"), levels[0].get("Copyright")), (title, author))
        for level, record in zip(levels, records("convert odd.sok xsokoban"), strict=True):
            rows = [row.text or "" for row in level.findall("L")]
            self.assertEqual(rows, record["board"].split("\n"))
            self.assertEqual((level.get("Width"), level.get("Height")), (str(max(map(len, rows))), str(len(rows))))

    def test_slc_has_what_its_schema_requires_and_nothing_else(self) -> None:
        """The rules are those of SokobanLev.xsd. The board has an empty row, which XSB writes with another sign."""
        Path("gap.sok").write_text("#####\n#@$.#\n#####\n-\n#####\n")
        root = ElementTree.fromstring(sokobeta("convert gap.sok xsokoban/1 --format slc"))
        self.assertEqual(
            [root.tag, *(part.tag for part in root)], ["SokobanLevels", "Title", "Description", "LevelCollection"]
        )
        self.assertEqual((list(root[2].attrib), [level.tag for level in root[2]]), (["Copyright"], ["Level", "Level"]))
        self.assertEqual(len(root[2][0]), 5)
        for level in root[2]:
            self.assertEqual(set(level.attrib) - {"Copyright"}, {"Id", "Width", "Height"})
            for row in level:
                self.assertRegex(f"{row.tag}:{row.text}", r"^L:[ .*$+@#]+$")


if __name__ == "__main__":
    unittest.main(warnings="ignore")
