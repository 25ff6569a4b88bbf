"""Orders arrive, change and are cancelled."""

from msgspec.structs import replace

from model.day import Order, Place, Visit
from model.events.desk import Put, Removed
from model.events.live.base import LiveEvent
from model.live_state import Incident
from model.state import State
from model.units import Id


def _placed(state: State, new: tuple[Place, ...], visits: tuple[Visit, ...]) -> bool:
    """An undo may have taken away the places that a fact refers to."""
    given = {place.id for place in new}
    return all(visit.place in given or visit.place in state.day.place for visit in visits)


class OrderAdded(LiveEvent, frozen=True, tag="order_added"):
    order: Order
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        if not _placed(state, self.places, self.order.pickup + self.order.dropoff):
            return state
        return self._with(Put(places=self.places, orders=(self.order,)).apply(state))


class OrderChanged(LiveEvent, frozen=True, tag="order_changed"):
    """A failed or cancelled order that is still aboard is tried again."""

    order: Order
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        name = self.order.id
        was = state.day.order.get(name)
        if was is None or not _placed(state, self.places, self.order.pickup + self.order.dropoff):
            return state
        state = Put(places=self.places, orders=(self.order,)).apply(state)
        return self._noting(state, Incident(self.at, "changed", name, was=was))


class OrderCancelled(LiveEvent, frozen=True, tag="order_cancelled"):
    """A parcel that has left stays in the day until it is brought back."""

    order: Id

    def apply(self, state: State) -> State:
        if not state.live.running:
            state = Removed(orders=(self.order,)).apply(state)
        incident = Incident(self.at, "cancelled", self.order)
        return self._noting(state, incident, cancelled=state.live.cancelled | {self.order})


class Announced(LiveEvent, frozen=True, tag="announced"):
    """A customer says where the car is or will be parked: one more dropoff to choose from."""

    order: Id
    visit: Visit
    places: tuple[Place, ...] = ()

    def apply(self, state: State) -> State:
        order = state.day.order.get(self.order)
        if order is None or not order.dropoff or self.order in state.live.returning:
            return self._with(state)
        if not _placed(state, self.places, (self.visit,)):
            return state
        order = replace(order, dropoff=(*order.dropoff, self.visit))
        return self._with(Put(places=self.places, orders=(order,)).apply(state))
