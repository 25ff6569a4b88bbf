"""The one compiled entry point, so that the kernel is linked and cached once."""

from services.compiling import compiled
from services.planning.kernel.anneal import anneal
from services.planning.kernel.exchange import build, export, hold, load, publish
from services.planning.kernel.layout import Command
from services.planning.kernel.memory import OPTIONS, attach
from services.planning.kernel.pricing import price
from services.planning.kernel.trial import save_best


def _obey(address: int, command: int, amount: int) -> int:
    s = attach(address)
    if command == Command.ANNEAL:
        anneal(s, amount)
    elif command == Command.EXPORT:
        return export(s)
    elif command == Command.PUBLISH:
        publish(s)
    elif command == Command.PRICE:
        price(s, amount)
    elif command == Command.HOLD:
        hold(s, amount != 0)
    elif command == Command.BUILD:
        build(s, amount)
        save_best(s)
    elif load(s, amount):
        save_best(s)
        return 1
    return 0


obey = compiled(_obey, **OPTIONS)
