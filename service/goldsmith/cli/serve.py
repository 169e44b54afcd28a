"""`goldsmith serve`."""

import argparse
import asyncio
import logging
import re
import signal

from goldsmith.cli import CommandError
from goldsmith.cli.settings import add_setting, add_store, store_url

logger = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    add_setting(
        parser,
        "--listen",
        metavar="HOST:PORT",
        help="where to listen; port 0 picks a free one",
        default="127.0.0.1:50051",
        parse=_address,
    )
    add_store(parser)
    add_setting(
        parser,
        "--retention",
        metavar="TIME",
        help="delete sessions that have not changed for this long, as in 30d, 12h, 15m or 90s; "
        "by default they are kept",
        parse=_seconds,
    )


def run(arguments: argparse.Namespace) -> int:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    asyncio.run(_serve(store_url(arguments), arguments.listen, arguments.retention))
    return 0


async def _serve(url: str, address: str, retention: float | None) -> None:
    from goldsmith.rpc.server import ListenError, serving
    from goldsmith.store import StoreError, open_store

    stopping = asyncio.Event()
    for number in signal.SIGINT, signal.SIGTERM:
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    try:
        async with open_store(url, retention=retention) as store, serving(store, address) as port:
            logger.info("listening on %s:%d", address.rpartition(":")[0], port)
            await stopping.wait()
            logger.info("shutting down")
    except (ListenError, StoreError) as error:
        raise CommandError(str(error)) from None


def _address(text: str) -> str:
    host, _, port = text.rpartition(":")
    if not (host and port.isascii() and port.isdigit() and int(port) < 1 << 16):
        raise argparse.ArgumentTypeError(f"{text!r} is not HOST:PORT, as in 127.0.0.1:50051")
    return text


def _seconds(text: str) -> float:
    # The unit is required: 30 meant as days and read as seconds would delete every session.
    time = re.fullmatch(r"([1-9][0-9]{0,8})([dhms])", text)
    if time is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number and a unit, as in 30d or 12h")
    return int(time[1]) * {"d": 86400, "h": 3600, "m": 60, "s": 1}[time[2]]
