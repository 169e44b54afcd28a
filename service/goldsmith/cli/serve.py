"""`goldsmith serve`."""

import argparse
import asyncio
import logging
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


def run(arguments: argparse.Namespace) -> int:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    asyncio.run(_serve(store_url(arguments), arguments.listen))
    return 0


async def _serve(url: str, address: str) -> None:
    from goldsmith.rpc.server import ListenError, serving
    from goldsmith.store import StoreError, open_store

    stopping = asyncio.Event()
    for number in signal.SIGINT, signal.SIGTERM:
        asyncio.get_running_loop().add_signal_handler(number, stopping.set)
    try:
        async with open_store(url) as store, serving(store, address) as port:
            logger.info("listening on %s:%d", address.rpartition(":")[0], port)
            try:
                for warning in await store.warnings():
                    logger.warning("%s", warning)
            except StoreError as error:
                logger.warning("%s", error)
            await stopping.wait()
            logger.info("shutting down")
    except (ListenError, StoreError) as error:
        raise CommandError(str(error)) from None


def _address(text: str) -> str:
    host, _, port = text.rpartition(":")
    if not (host and port.isascii() and port.isdigit() and int(port) < 1 << 16):
        raise argparse.ArgumentTypeError(f"{text!r} is not HOST:PORT, as in 127.0.0.1:50051")
    return text
