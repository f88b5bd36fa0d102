"""The board's replay as plain Python, with every step taken."""

from types import SimpleNamespace

from slowfade.device.simulation import board, firmware


def step_by_step(monkeypatch):
    for module in (firmware, board):
        for name, function in vars(module).items():
            if hasattr(function, "py_func"):
                monkeypatch.setattr(module, name, function.py_func)
    monkeypatch.setattr(board, "fast_forward", lambda setup, board, first, end, series: first)
    blank = dict.fromkeys(board.new_board().dtype.names, 0)
    monkeypatch.setattr(board, "new_board", lambda: SimpleNamespace(**blank))
