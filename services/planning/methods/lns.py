"""The matheuristic of Mancini and Gansterer (2022), section 7: the model repairs a damage."""

from itertools import pairwise
from random import Random

from ortools.linear_solver import pywraplp
from ortools.sat.python.cp_model import LinearExpr

from model.plan import Plan
from services.planning.job import Job
from services.planning.methods.arc_model import Arc, ArcModel, Lane, arcs_of, lanes, usable_arcs
from services.planning.methods.budget import Budget
from services.planning.methods.commitments import Commitments
from services.planning.methods.insertion import Rounds, solution_from
from services.planning.methods.lns_destroy import Damage, Destroyer
from services.planning.methods.network import Network, Solution
from services.planning.methods.scope import obstacles, refuse
from services.planning.methods.translation import Incumbent, plan_of

MOST_ORDERS = 300
START_ARCS = 2500  # larger days start from each customer's nearest neighbours only
START_SHARE = 0.25  # of the time
START_WORK, REPAIR_WORK = 1.0, 0.2  # in the solver's repeatable seconds


def lns(job: Job) -> Plan:
    """An iteration is one destruction and one repair."""
    open_work = Commitments(job.day, job.router)
    refuse(job, "lns", obstacles(open_work, MOST_ORDERS))
    budget = Budget(job)
    network = Network(open_work, job.router)
    greedy = Rounds(network).first_layout(crowd_first=False)
    best = Incumbent(network, budget, solution_from(*greedy))
    if network.orders and budget.lasts():
        best.offer(_relaxation_start(network, best.solution, budget.part(START_SHARE)))
        destroyer = Destroyer(network, Random(job.settings.seed))
        while budget.lasts():
            best.offer(_repaired(network, best.solution, destroyer.damage(best.solution), budget))
            budget.iterations += 1
    return plan_of(network, best.solution)


def _relaxation_start(network: Network, greedy: Solution, budget: Budget) -> Solution | None:
    """Keeps the bids that the linear relaxation accepts whole, and its orders that no van has."""
    model = ArcModel(network, _near_arcs(network, greedy))
    values = _relaxed(model, budget)
    if values is None:
        return None
    for won in model.awards.values():
        if values[won.index] > 1 - 1e-6:
            model.model.add(won == 1)
    for visits in model.routed.values():
        if visits and sum(values[visit.index] for visit in visits) < 1e-6:
            model.model.add(LinearExpr.sum(visits) == 0)
    return model.best(budget, START_WORK)


def _near_arcs(network: Network, greedy: Solution) -> dict[Lane, list[Arc]]:
    doors, every = [door for doors in network.doors for door in doors], lanes(network)
    width = START_ARCS // max(1, len(doors) * len(every))
    arcs: dict[Lane, dict[Arc, None]] = {lane: {} for lane in every}
    for tail in doors if width else ():
        near = sorted(doors, key=network.distance[tail].__getitem__)[: width + 1]
        for lane in every:
            arcs[lane] |= dict.fromkeys(usable_arcs(network, lane, [tail], near))
    for tour in greedy.tours:
        arcs[tour.van, tour.nodes[0]] |= dict.fromkeys(arcs_of(tour))
    return {lane: list(chosen) for lane, chosen in arcs.items()}


def _relaxed(model: ArcModel, budget: Budget) -> list[float] | None:
    """Each variable's value when the model's plain linear rows are solved in fractions."""
    proto, solver = model.model.proto, pywraplp.Solver.CreateSolver("GLOP")
    variables = [solver.NumVar(min(v.domain), max(v.domain), "") for v in proto.variables]
    for constraint in proto.constraints:
        if constraint.has_linear() and not len(constraint.enforcement_literal):
            linear = constraint.linear
            low, high = (
                end if abs(end) < 1e18 else end * solver.infinity() for end in linear.domain
            )
            row = solver.Constraint(low, high)
            for index, coefficient in zip(linear.vars, linear.coeffs, strict=True):
                row.SetCoefficient(variables[index], coefficient)
    for variable, cost in model.terms:
        solver.Objective().SetCoefficient(variables[variable.index], cost)
    if not budget.repeatable:
        solver.SetTimeLimit(1 + int(1000 * budget.seconds_left))
    if solver.Solve() != solver.OPTIMAL:
        return None
    return [variable.solution_value() for variable in variables]


def _repaired(
    network: Network, solution: Solution, damage: Damage, budget: Budget
) -> Solution | None:
    """Solves the model with every arc that the damage spared fixed, and every bid open."""
    free = [
        door for order in (*damage.removed, *damage.candidates) for door in network.doors[order]
    ]
    whole = [tour for tour in solution.tours if set(free).isdisjoint(tour.nodes)]
    arcs, fixed = {}, []
    for lane in lanes(network):
        tours = [t for t in solution.tours if (t.van, t.nodes[0]) == lane and t not in whole]
        driven = [arc for tour in tours for arc in arcs_of(tour)]
        spared = [(tail, head) for tail, head in driven if tail not in free and head not in free]
        settled = {*free, lane[1]}
        tails = [tail for tail, head in driven if head in free and tail not in settled]
        heads = [head for tail, head in driven if tail in free and head not in settled]
        if sum(tour.van == lane[0] for tour in whole) < network.vans[lane[0]].count:
            arcs[lane] = spared + usable_arcs(network, lane, free + tails, free + heads)
            fixed += [(lane, arc) for arc in spared]
    model = ArcModel(network, arcs, whole)
    for lane, arc in fixed:
        model.model.add(model.driven[lane][arc] == 1)
    for one, other in pairwise(damage.together):
        model.model.add(LinearExpr.sum(model.routed[one]) == LinearExpr.sum(model.routed[other]))
    model.start_from(solution)
    return model.best(budget, REPAIR_WORK)
