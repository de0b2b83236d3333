import os
from functools import partial

import pytest

from liqmap.runner.executor.executor import Executor
from processes import run_process


def test_the_work_of_a_killed_worker_is_done_again(tmp_path):
    dies_once = f"import os; os.path.exists(p := {str(tmp_path / 'died')!r}) or (open(p, 'w'), os._exit(9))"
    with Executor(2) as executor:
        results = executor.map(
            "test", [partial(pow, 2, 3), partial(exec, dies_once, {}), partial(pow, 3, 2)], 3
        )
        assert list(results) == [8, None, 9]
    assert (tmp_path / "died").exists()


def test_a_script_with_no_main_guard_is_told_so(town, tmp_path):
    (tmp_path / "script.py").write_text("import sys, liqmap\nliqmap.run(sys.argv[1], workers=2)\n")
    ran = run_process(tmp_path / "script.py", town.folder)
    assert ran.code == 1 and '__name__ == "__main__"' in ran.err.splitlines()[-1]
    assert "memory" not in ran.err and "Another liqmap" not in ran.err


def test_shared_tasks_are_each_done_once_here_or_in_a_worker(tmp_path):
    notes = "import os, time; open(path, 'a').write(f'{os.getpid()}\\n'); time.sleep(0.05)"
    tasks, told = [partial(exec, notes, {"path": str(tmp_path / str(n))}) for n in range(6)], []
    with Executor(2, progress=lambda *step: told.append(step)) as executor:
        executor.run_all("test", tasks)
    first, *_, last = (int((tmp_path / str(n)).read_text()) for n in range(6))
    assert first == os.getpid() != last
    assert sorted(told) == [("test", done, 6) for done in range(7)]


def test_a_shared_task_that_fails_stops_the_others():
    begun = []
    with pytest.raises(IndexError):
        Executor().run_all("test", [[].pop, partial(begun.append, 1)])
    assert not begun


def test_a_fault_in_work_beside_a_block_is_raised_although_nobody_asks_for_its_result():
    with pytest.raises(IndexError), Executor(2) as executor:
        executor.in_background([].pop)
        executor.wait()
