"""Drivers come and go, and bid."""

from msgspec.structs import replace

from model.day import Bid, Driver, Place, Vehicle
from model.events.desk import Put, Removed
from model.events.live.base import LiveEvent
from model.live_state import Incident
from model.plan import Carrier
from model.state import State
from model.units import Id


class DriverArrived(LiveEvent, frozen=True, tag="driver_arrived"):
    driver: Driver
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        state = Put(places=self.places, drivers=(self.driver,)).apply(state)
        return self._with(state, gone=state.live.gone - {self.driver.id})


class VehicleArrived(LiveEvent, frozen=True, tag="vehicle_arrived"):
    """A van, or a crowd driver whom we route, signs on."""

    vehicle: Vehicle
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        state = Put(places=self.places, vehicles=(self.vehicle,)).apply(state)
        return self._with(state, gone=state.live.gone - {self.vehicle.id})


class DriverLeft(LiveEvent, frozen=True, tag="driver_left"):
    """A bidder or a vehicle takes no more work. A no-show also forfeits a won bid not yet begun."""

    driver: Id
    no_show: bool = False

    def apply(self, state: State) -> State:
        live = state.live

        def lapses(bid: Bid) -> bool:
            begun = any(name in live.pickups or name in live.dropoffs for name in bid.orders)
            return not begun and (self.no_show or bid.status != "accepted")

        bids = tuple(b.id for b in state.day.bids if b.driver == self.driver and lapses(b))
        if any(state.day.bid[name].status == "accepted" for name in bids):
            errands = (e for e in live.errands if e.carrier != Carrier("driver", self.driver))
            state = self._with(state, errands=tuple(errands))
        planned = state.plan is not None and not set(bids).isdisjoint(state.plan.accepted_bids)
        state = self._with(Removed(bids=bids).apply(state), gone=live.gone | {self.driver})
        if planned or self.driver in state.day.vehicle:
            return self._noting(state, Incident(self.at, "left", self.driver))
        return state


class BidPlaced(LiveEvent, frozen=True, tag="bid_placed"):
    bid: Bid

    def apply(self, state: State) -> State:
        day = state.day
        if not all(name in day.order for name in self.bid.orders):
            return state
        state = self._with(Put(bids=(self.bid,)).apply(state))
        # Bids come in floods: spare indexing the orders and drivers anew.
        vars(state.day).update(order=day.order, driver=day.driver)
        return state


class BidWithdrawn(LiveEvent, frozen=True, tag="bid_withdrawn"):
    """An accepted bid holds."""

    bid: Id

    def apply(self, state: State) -> State:
        bids = tuple(b for b in state.day.bids if b.id != self.bid or b.status == "accepted")
        return self._with(replace(state, day=replace(state.day, bids=bids)))
