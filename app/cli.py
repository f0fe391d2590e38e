"""The `pulsebench` command: chooses a command module and turns its outcome into an exit status."""

import argparse
import importlib
import io
import multiprocessing
import os
import sys
from collections.abc import Sequence

from app import __version__
from app.errors import Cancelled, PulseBenchError

# Command: its module in app.commands, and what it does. Only the chosen module is imported.
COMMANDS = {
    "devices": ("devices", "list attached instruments, and say what is missing"),
    "probe": ("probe", "work out an unknown sensor's packets, and write its rig"),
    "record": ("record", "record with no window"),
    "recover": ("recover", "finish an interrupted recording"),
    "import": ("importing", "make a session from another program's file"),
    "info": ("info", "show channels, rates, length, gaps and labels"),
    "analyze": ("analyze", "find beats, quality, heart rate and HRV"),
    "export": ("export", "write a session in another format"),
    "dataset": ("dataset", "collect labelled windows for machine learning"),
    "report": ("report", "write a session's PDF report"),
}


def _window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<9} {summary}" for name, (_, summary) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="pulsebench",
        description="Record, label, review and analyse PPG, BCG and ECG. With no command, open the window.",
        epilog=f"commands (pulsebench COMMAND --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"pulsebench {__version__}")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 failed, 2 wrong usage."""
    multiprocessing.freeze_support()
    if sys.argv[1:] == ["--try-sessions"]:  # how the stand-alone application starts that helper process
        from app.session.trial import serve

        return serve()
    _prepare_streams()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Our matrices are small, and its idle threads spin.
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        module, summary = COMMANDS[name]
        parser = argparse.ArgumentParser(prog=f"pulsebench {name}", description=summary[0].upper() + summary[1:] + ".")
    else:
        module, parser = "window", _window_parser()
    command = importlib.import_module(f"app.commands.{module}")
    command.add_arguments(parser)
    args = parser.parse_args(words)
    try:
        return command.run(args)
    except argparse.ArgumentTypeError as error:
        parser.error(str(error))
    except PulseBenchError as error:
        print(f"pulsebench: {error}", file=sys.stderr)
    except (KeyboardInterrupt, Cancelled):
        print("pulsebench: cancelled.", file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails too
    except Exception as error:  # noqa: BLE001 - the operator gets a line, the log the traceback
        from app.log import log_unexpected

        print(f"pulsebench: {log_unexpected(error)}", file=sys.stderr)
    return 1


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # A windowed program on Windows has none.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A Chinese name must not fail a cp1252 pipe.
