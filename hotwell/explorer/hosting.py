"""Showing the view: in a notebook's cell, or from a server on this computer."""

import asyncio
import errno
import signal
import socket
import sys
import webbrowser
from contextlib import suppress
from html import escape
from typing import Any

import panel as pn

from hotwell.base.errors import InputError
from hotwell.base.unit_systems import preferred_units
from hotwell.explorer.plant import LivePlant
from hotwell.explorer.view import View
from hotwell.flowsheet import Flowsheet
from hotwell.flowsheets.case import Case
from hotwell.results.result import Result, snapshot_of

_LOOPBACK, _USUAL_PORT = "127.0.0.1", 5006


class Explorer:
    """The live view. Leave it as the last line of a notebook's cell, or call `serve`."""

    def __init__(self, fs: Flowsheet, units: str | None = None, case: Case | None = None) -> None:
        preferred_units(units)
        self._plant = LivePlant.copy_of(fs, case)
        is_us = "F" in snapshot_of(self._plant.result).preferred_units.get("K", "")
        self._units = units.upper() if units else "US" if is_us else "SI"

    @property
    def flowsheet(self) -> Flowsheet:
        """The copy that the view in a notebook changes."""
        return self._plant.fs

    @property
    def result(self) -> Result:
        """That copy's last valid solution."""
        return self._plant.result

    def serve(self, port: int | None = None) -> None:
        """Show it in a browser on this computer, until Ctrl-C. Each visitor gets a plant of their own."""
        if port is not None and not (isinstance(port, int) and 0 <= port <= 65535):
            raise InputError(f"port = {port} must be a whole number from 0 to 65535.")
        with suppress(RuntimeError):
            asyncio.get_running_loop()
            raise InputError("A notebook shows the view by itself. Make fs.explore() the last line of a cell.")
        on_interrupt, server = signal.getsignal(signal.SIGINT), self._server(port)
        address = f"http://localhost:{server.port}/"
        server.start()
        print(f"The live view is at {address}  Press Ctrl-C to stop it.", flush=True)
        if sys.stdout.isatty():
            webbrowser.open(address)
        try:
            server.io_loop.start()
        finally:
            server.unlisten()
            with suppress(ValueError):  # Panel took Ctrl-C over, if this is the main thread.
                signal.signal(signal.SIGINT, on_interrupt)

    def _server(self, port: int | None) -> Any:
        def page() -> Any:
            return View(LivePlant.copy_of(self._plant.fs, self._plant.case), self._units).layout

        try:
            # The server takes a page's connection only from its own address, so no other site can drive it.
            chosen = _USUAL_PORT if port is None else port or _free_port()
            origins = [f"{host}:{chosen}" for host in ("localhost", _LOOPBACK)]
            title = escape(f"hotwell: {self._plant.fs.local_name}")
            return pn.io.server.get_server(page, chosen, _LOOPBACK, origins, title=title, start=False, show=False)
        except OSError as error:
            if port is None and error.errno == errno.EADDRINUSE:
                return self._server(0)
            raise InputError(f"Port {port} cannot be used: {error.strerror}. Choose another.") from None

    def _ipython_display_(self) -> None:
        from IPython.display import display

        pn.extension(inline=True)  # Its scripts come with the cell's output, and not from the internet.
        display(View(self._plant, self._units).layout)

    def __repr__(self) -> str:
        return f"The live view of {self._plant.fs.local_name}. Show it in a notebook, or call its serve()."


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind((_LOOPBACK, 0))
        return int(probe.getsockname()[1])
