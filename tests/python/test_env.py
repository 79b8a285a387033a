"""The environments, beside Gymnasium's checker and vector environment, and beside gym-sokoban's rules."""

import copy
import multiprocessing
import random
from collections.abc import Iterator
from typing import Any

import gymnasium
import numpy as np
import pytest
from gym_sokoban.envs import sokoban_env
from gymnasium.utils.env_checker import check_env, data_equivalence
from gymnasium.vector import AutoresetMode

import sokobeta
from sokobeta import Level, SokobanEnv, SokobanVectorEnv
from sokobeta.compat import generate_room, ragen

ID = "sokobeta/Sokoban-v0"
SMALL: dict[str, Any] = {"size": (7, 6), "boxes": 2}
ROOM = "######\n#    #\n#@$ .#\n######"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {**SMALL, "observation": "rgb", "oracle": True},
        {**SMALL, "observation": "text", "legend": "reasoning-gym", "render_mode": "ansi"},
        {"levels": "xsokoban/1-3", "render_mode": "rgb_array"},
    ],
)
def test_it_passes_gymnasiums_checker(keywords: dict[str, Any]) -> None:
    check_env(gymnasium.make(ID, **keywords).unwrapped)


def test_states_and_rewards_are_those_of_gym_sokoban(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(sokoban_env, "generate_room", generate_room)
    monkeypatch.setattr(sokoban_env.SokobanEnv, "render", lambda *_, **__: None)
    random.seed(1)
    np.random.seed(1)
    ours, rewards = SokobanEnv(size=(7, 6), boxes=2), set()
    for _ in range(150):
        theirs = sokoban_env.SokobanEnv(dim_room=(6, 7), num_boxes=2)
        codes = theirs.room_state + ((theirs.room_state == 5) & (theirs.room_fixed == 2))
        ours.reset(options={"level": Level(str(codes))})
        done = False
        while not done:
            best = ours.advice()["best_action"]
            action = best if best >= 0 and random.random() < 0.8 else random.randrange(4)
            _, expected, done, _ = theirs.step(action + 1)
            seen, reward, solved, _, _ = ours.step(action)
            assert (np.minimum(seen, 5) == theirs.room_state).all() and reward == pytest.approx(expected)
            assert solved == theirs._check_if_all_boxes_on_target()
            rewards.add(round(reward, 1))
    assert rewards == {-1.1, -0.1, 0.9, 10.9}


@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize("observation", ["array", "text"])
def test_the_vector_follows_each_autoreset_mode_as_gymnasiums_does(mode: AutoresetMode, observation: str) -> None:
    keywords: dict[str, Any] = {"levels": ROOM, "max_episode_steps": 7, "observation": observation, "oracle": True}
    ours = gymnasium.make_vec(ID, 4, autoreset_mode=mode, **keywords)
    theirs = gymnasium.make_vec(ID, 4, "sync", vector_kwargs={"autoreset_mode": mode}, **keywords)
    assert isinstance(ours, SokobanVectorEnv) and ours.metadata["autoreset_mode"] is mode
    assert data_equivalence(ours.reset(seed=1)[0], theirs.reset(seed=1)[0])
    solved = 0
    for actions in np.random.default_rng(1).choice([0, 1, 2, 3, 3, 3], (150, 4)):
        *got, info = ours.step(actions)
        *expected, their_info = theirs.step(actions)
        assert data_equivalence(tuple(got), tuple(expected))
        assert ("final_obs" in info) == ("final_obs" in their_info)
        for name in info.keys() - {"final_info"}:
            assert data_equivalence(info[name], their_info[name]), name
        ended = np.logical_or(got[2], got[3])
        solved += np.sum(got[2])
        if mode is AutoresetMode.DISABLED and ended.any():
            assert data_equivalence(*(envs.reset(options={"reset_mask": ended})[0] for envs in (ours, theirs)))
    assert solved > 5


def play(envs: SokobanVectorEnv, steps: int = 12) -> list[Any]:
    return [envs.step(np.full(envs.num_envs, step % 4))[0].tolist() for step in range(steps)]


def seeded(seed: int, threads: int = 2) -> SokobanVectorEnv:
    envs = SokobanVectorEnv(3, max_episode_steps=2, threads=threads, **SMALL)
    envs.reset(seed=seed)
    return envs


def test_the_seed_fixes_the_levels_whatever_the_threads_and_a_copy_goes_on_alike() -> None:
    envs = seeded(5)
    first = play(envs)
    assert first == play(seeded(5, threads=1)) != play(seeded(6))
    assert play(copy.deepcopy(envs)) == play(envs)
    envs.reset(seed=5)
    assert play(envs) == first


def test_an_environment_goes_on_in_the_child_of_a_fork() -> None:
    envs = seeded(1)
    play(envs)
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe()
    child = context.Process(target=lambda: sender.send(play(envs, 90)), daemon=True)
    child.start()
    assert receiver.poll(120) and receiver.recv() == play(envs, 90)


def starts(env: SokobanEnv, count: int) -> Iterator[Level]:
    return (Level(env.reset()[1]["board"]) for _ in range(count))


def test_the_band_changes_from_the_next_episode_on_and_the_split_holds() -> None:
    env = SokobanEnv(size=(8, 8), boxes=2, pushes=(3, 4), split="test")
    env.reset(seed=1)
    for least, most in [(3, 4), (9, 10), (5, 5)]:
        env.set_band(pushes=(least, most))
        for level in starts(env, 4):
            assert least <= (sokobeta.solve(level, "optimal").pushes or 0) <= most and level.split == "test"
    assert len(env.reset(options={"pushes": None, "moves": 11})[1]["solution"]) == 11


def test_a_tiny_size_never_runs_out_and_stored_levels_come_once_a_round() -> None:
    assert len(set(starts(SokobanEnv(size=(5, 3), boxes=1), 30))) == 1
    levels = sokobeta.read("xsokoban/1-6")
    env = SokobanEnv(levels=levels)
    assert set(starts(env, 6)) == set(starts(env, 6)) == set(levels)
    assert list(starts(SokobanEnv(levels=levels, shuffle=False), 6)) == levels


def test_the_advice_agrees_with_the_solvers() -> None:
    env, chance, dead = SokobanEnv(**SMALL, oracle=True, observation="text"), random.Random(1), 0
    for seed in range(12):
        board, info = env.reset(seed=seed)
        for _ in range(3 * seed):
            board, _, _, _, info = env.step(chance.randrange(4))
        fewest = sokobeta.solve(board, "optimal").pushes
        assert (info["dead"], info["pushes_left"]) == ((True, -1) if fewest is None else (False, fewest))
        dead += info["dead"]
        for _ in range(sokobeta.solve(board, "moves").moves or 0):
            board, _, _, _, info = env.step(info["best_action"])
        assert info["best_action"] == -1 and ("$" in board) == info["dead"]
    assert 0 < dead < 12


def test_a_large_maze_gets_its_advice_from_the_solver() -> None:
    env = SokobanEnv(levels="40#|#@ $ .33 #|#38 #|#38 #|#38 #|#38 #|#38 #|40#", oracle=True)
    assert env.reset()[1]["pushes_left"] == 2
    assert [env.step(3)[4]["best_action"] for _ in range(3)] == [3, 3, -1]


def test_the_views_show_the_same_board() -> None:
    level = Level("#######\n#+$*$.#\n#     #\n#######")
    for legend in ("xsb", "ragen", "reasoning-gym", "gym-sokoban"):
        assert SokobanEnv(levels=level, observation="text", legend=legend).reset()[0] == level.to_text(legend)
    codes = SokobanEnv(levels=level).reset()[0]
    for size in (1, 2, 16):
        picture = SokobanEnv(levels=level, observation="rgb", tile_size=size).reset()[0]
        pairs = set(
            zip(codes.flat, map(tuple, picture[size // 2 :: size, size // 2 :: size].reshape(-1, 3)), strict=True)
        )
        assert len(pairs) == len({colour for _, colour in pairs}) == len(np.unique(codes))


def test_mistakes_are_named() -> None:
    env = SokobanEnv(levels=ROOM)
    with pytest.raises(RuntimeError, match="reset"):
        env.step(0)
    env.reset()
    for action in (4, -1, 256, 1.5):
        with pytest.raises(ValueError, match="0 to 3"):
            env.step(action)
    with pytest.raises(ValueError, match="does not fit"):
        env.reset(options={"level": "xsokoban/1"})
    with pytest.raises(TypeError, match="pushes is for new levels"):
        SokobanEnv(levels=ROOM, pushes=3)
    with pytest.raises(sokobeta.BudgetError, match="no level"):
        SokobanEnv(size=(6, 5), boxes=1, pushes=50)


def test_both_generators_of_chance_fix_a_room_whose_arrays_are_as_gym_sokoban_has_them() -> None:
    def room(seed: int) -> Any:
        random.seed(seed)
        np.random.seed(seed)
        return generate_room(dim=(7, 9), num_steps=20, num_boxes=2, second_player=True)

    fixed, state, mapping = room(1)
    assert data_equivalence(room(1)[:2], (fixed, state)) and not data_equivalence(room(2)[1], state)
    assert fixed.shape == (7, 9) and set(fixed.flat) == {0, 1, 2} and (state == 5).sum() == 2
    assert [(fixed[goal], state[box]) for goal, box in mapping.items()] == [(2, 4)] * 2


@pytest.mark.parametrize(("dim", "boxes", "depth"), [((6, 6), 1, 100), ((6, 6), 1, 3), ((8, 8), 2, 10)])
def test_the_actions_of_ragens_room_solve_it_in_gym_sokoban(dim: tuple[int, int], boxes: int, depth: int) -> None:
    env = sokoban_env.SokobanEnv(dim_room=dim, num_boxes=boxes, reset=False)
    env.render = lambda *_, **__: None
    for make in (generate_room, ragen.generate_room) * 3:
        env.room_fixed, env.room_state, _, actions = make(dim=dim, num_boxes=boxes, search_depth=depth)
        env.player_position, env.num_env_steps = np.argwhere(env.room_state == 5)[0], 0
        assert [env.step(action)[2] for action in actions] == [False] * (len(actions) - 1) + [True]
        assert len(actions) <= depth


def test_text_crosses_the_shared_memory_of_an_asynchronous_environment() -> None:
    seen = []
    for mode in ["sync", "async"]:
        envs = gymnasium.make_vec("sokobeta/Sokoban-v0", 2, mode, size=(7, 7), boxes=2, observation="text")
        seen.append([envs.reset(seed=1)[0], *(envs.step(np.array([action, action]))[0] for action in range(4))])
        envs.close()
    assert seen[0] == seen[1] and len(set(seen[0])) > 1


def test_many_boards_can_follow_the_oracle_through_their_resets() -> None:
    envs = gymnasium.make_vec("sokobeta/Sokoban-v0", num_envs=3, size=(6, 6), boxes=1, oracle=True)
    seeds: Any = [1, None, 2]
    observations, info = envs.reset(seed=seeds)
    level = sokobeta.Level(observations[0])
    assert sokobeta.solve(level, "optimal").pushes == info["pushes_left"][0]
    solved = 0
    for _ in range(60):
        _, _, ended, _, info = envs.step(info["best_action"])
        solved += ended.sum()
    assert solved > 6
    envs.reset()
    with pytest.raises(ValueError, match="from 0 to 3"):
        envs.step(np.array([-1, 0, 0]))


def test_a_limit_on_the_actions_gives_no_trivial_room() -> None:
    random.seed(4)
    np.random.seed(4)
    lengths = [len(generate_room(dim=(8, 8), num_boxes=2, search_depth=15)[3]) for _ in range(40)]
    assert min(lengths) >= 6 and max(lengths) <= 15


def test_a_level_with_spare_goals_is_played_and_its_oracle_is_right() -> None:
    env = SokobanEnv(levels=sokobeta.read("#######\n#.   .#\n# $@$ #\n#.    #\n#######"), oracle=True)
    _, info = env.reset(seed=1)
    assert (info["pushes_left"], info["dead"]) == (4, False)
    solved = False
    for _ in range(30):
        if not solved:
            _, _, solved, _, info = env.step(info["best_action"])
    assert solved


def fewest_moves(fixed: Any, state: Any) -> int:
    """By a breadth-first search on gym-sokoban's arrays."""
    width, is_wall = fixed.shape[1], (fixed == 0).ravel().tolist()
    goals = frozenset(np.flatnonzero(fixed == 2).tolist())
    layer = {(int(np.flatnonzero(state == 5)[0]), frozenset(np.flatnonzero((state == 3) | (state == 4)).tolist()))}
    seen, moves = set(layer), 0
    while all(boxes != goals for _, boxes in layer):
        layer = {
            (player + step, boxes - {player + step} | {player + 2 * step} if player + step in boxes else boxes)
            for player, boxes in layer
            for step in (-width, width, -1, 1)
            if not is_wall[player + step]
            and not (player + step in boxes and (is_wall[player + 2 * step] or player + 2 * step in boxes))
        } - seen
        assert layer
        seen |= layer
        moves += 1
    return moves


@pytest.mark.parametrize(
    ("make", "keywords"),
    [
        # RAGEN's main task and its larger one, and VAGEN's task.
        (ragen.generate_room, {"dim": (6, 6), "num_steps": 20, "num_boxes": 1, "search_depth": 300}),
        (ragen.generate_room, {"dim": (8, 8), "num_steps": 27, "num_boxes": 2, "search_depth": 10}),
        (generate_room, {"dim": (6, 6), "num_steps": 20, "num_boxes": 1, "second_player": False}),
    ],
)
def test_the_rooms_for_ragen_and_vagen_vary_and_can_be_won_in_ten_moves(make: Any, keywords: dict[str, Any]) -> None:
    random.seed(2)
    np.random.seed(2)
    rooms = [make(**keywords)[:2] for _ in range(200)]
    lengths = [fewest_moves(*room) for room in rooms]
    assert max(lengths) == 10 and len(set(lengths)) > 3
    assert len({fixed.tobytes() + state.tobytes() for fixed, state in rooms}) > 190
    assert not any((state == 3).any() for _, state in rooms)


def test_two_ranges_with_one_seed_share_no_maze() -> None:
    def walls(board: str) -> tuple[bool, ...]:
        return tuple(sign == "#" for sign in board)

    def mazes(moves: tuple[int, int]) -> set[tuple[bool, ...]]:
        env = SokobanEnv(size=(10, 10), boxes=3, moves=moves)
        dealt = [env.reset(seed=seed)[1]["board"] for seed in range(20)]
        made = sokobeta.generate(size=(10, 10), boxes=3, moves=moves, count=20, seed=1, solver=None, no_rate=True)
        return {walls(board) for board in dealt} | {walls(level.board) for level in made}

    assert mazes((20, 29)).isdisjoint(mazes((30, 39)))
