from hotwell.units.base import POSITIVE, Sizes, Variable
from hotwell.units.machines.pump import Compressor


class VacuumPump(Compressor):
    """One adiabatic stage of a rotary vacuum pump.

    The default efficiency is that of the Oak Ridge waste heat rejection study. Give a lower one for a liquid ring.
    """

    efficiency = Variable("", bounds=(POSITIVE, 1), default=0.83, typical=0.83, doc="isentropic efficiency")

    def sizes(self) -> Sizes:
        yield "vacuum_pump", self.power
