"""The search for the cheapest teams and layouts, the most promising first, within a budget of steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextvars import copy_context
from fractions import Fraction
from typing import NamedTuple

from hetcdc_exact._schemes.best.description import described
from hetcdc_exact._schemes.best.lattice import lattice_options
from hetcdc_exact._schemes.best.layout import Layout, Team, TeamDesign, Teams, cheapest_pieces
from hetcdc_exact._schemes.best.options import Built, Option, Options
from hetcdc_exact._schemes.best.server import MOST_LISTED_POINTS
from hetcdc_exact._schemes.best.server_choice import large_nodes, server_layouts
from hetcdc_exact._schemes.best.table import TableLayout
from hetcdc_exact._schemes.best.teams import partitions
from hetcdc_exact._schemes.best.unicast import UnicastLayout
from hetcdc_exact._schemes.shared.design import Proposal, side_costs
from hetcdc_exact._support.progress import listening, report

_STEPS = 45_000_000
"""After this, no new way to form teams is begun. It is a few seconds, enough for dozens of nodes."""
_MOST_STEPS = 3 * _STEPS
"""Nothing is begun that would pass this. The margin lets the teams that were begun all get a design."""
_TIE_STEPS = _STEPS // 4
"""Until this, designs are also tried that could only equal the best load, since they may spread it better."""
_SERVER_STEPS = _STEPS // 2
"""For designs with a server, which are tried last."""
_USUAL_STEPS = 2 * _STEPS
"""About what a long search takes with the final fit. Progress is shown as a share of this."""
_ALMOST_DONE = _USUAL_STEPS * 19 // 20
"""Progress stops here in a search that takes longer, so that it never shows 100% too soon."""
_LEFT_OVER = 2_000
"""Fewer files than one in this many are unicast: no design for them would change the load's third digit."""
_NEARLY = Fraction(103, 100)
"""A table this close to the winner may pass it with a better delivery, which often saves a few percent."""
_FINISHED = 2
"""How many of the first choices of servers get a design for the files that they leave. Each is a search."""
_DEEPEST = 2
"""How often servers are tried again on the files that servers leave. Each round leaves fewer to gain on."""


class _Found(NamedTuple):
    cost: Fraction
    """The values that the layouts send."""
    layouts: Sequence[Layout]
    rebuild: Callable[[int], Iterable[Layout]] | None = None
    """The `Option.rebuild` of the option that gave the first layout."""


def joined_teams(teams: Teams, job: Team) -> Proposal:
    """Join teams into a design, cut into the number of pieces that costs least."""
    return Proposal(_design(teams, job), job.files, described(teams), [nodes for nodes, _ in teams])


def searched_design(job: Team) -> Proposal:
    """The best design that is found, which is never worse than the best that is found for whole values.

    The search is a heuristic, and takes another path when values may be cut. So it is run both ways.
    """
    built: Built = {}
    searches = [_Search(job._replace(pieces=most), built) for most in dict.fromkeys([job.pieces, 1])]
    caller = copy_context()

    def report_whole(stage: str, *_: int) -> None:
        begun = [search.steps for search in searches if search.steps] or [0]
        done = _USUAL_STEPS * (len(begun) - 1) + min(begun[-1], _ALMOST_DONE)
        caller.run(report, stage, done, _USUAL_STEPS * len(searches))

    with listening(report_whole):
        found = [search.best() for search in searches]
        if len(found) > 1 and _beats(found[1], found[0], job):
            found.reverse()
    return joined_teams(found[0], job)


class _Search:
    """One search, for one limit on the pieces. Costs are in values sent, and limits are in steps."""

    def __init__(self, job: Team, built: Built) -> None:
        self._job, self._options = job, Options(job.files, built)
        self._cheapest: dict[Team, _Found] = {}
        self._cheapest_table: dict[Team, _Found] = {}
        self._ranked: dict[Team, list[Option]] = {}

    @property
    def steps(self) -> int:
        return self._options.steps

    def best(self) -> Teams:
        """The cheapest teams, or else all the nodes as one team with servers, if that is cheaper."""
        job, teams = self._job, self._best_teams()
        if self._options.is_near_optimal(job):
            return teams
        served = self._with_servers(job, _cost(teams, job), self._options.steps + _SERVER_STEPS)
        whole = served and [(range(len(job.budgets)), served.layouts)]
        return whole if whole and _beats(whole, teams, job) else teams

    def _best_teams(self) -> Teams:
        """Try ways to split the nodes into teams, while one could still win. Then refine the winners."""
        job, options, ranked = self._job, self._options, []
        for partition in partitions(job):
            report("forming teams", 0, 1)
            teams = [job.only(nodes) for nodes in partition]
            ranked.append((sum(map(self._estimate, teams), Fraction()), len(teams), partition, teams))
        least: Fraction | None = None
        best: Teams = []
        for cost, _, partition, teams in sorted(ranked, key=lambda entry: entry[:2]):
            if least is not None and (
                self._loses(cost, least) or options.steps > _STEPS or options.is_near_optimal(job)
            ):
                break
            for i, team in enumerate(teams):
                waiting = len(set(teams[i:]) - set(self._cheapest))
                limit = options.steps + (_MOST_STEPS - options.steps) // max(1, waiting)
                cost += self._cheapest_for(team, limit).cost - self._estimate(team)
                if least is not None and self._loses(cost, least):
                    break
            else:
                found = [
                    (nodes, self._cheapest[x].layouts) for nodes, x in zip(partition, teams, strict=True)
                ]
                if least is None or cost < least or _beats(found, best, job):
                    least, best = cost, found
        finalists = dict.fromkeys(job.only(nodes) for nodes, _ in best)
        final = {team: self._refined(team, len(finalists)) for team in finalists}
        return [(nodes, final[job.only(nodes)]) for nodes, _ in best]

    def _loses(self, cost: Fraction | int, least: Fraction) -> bool:
        """Whether a design of this cost is not worth trying, when the best so far costs `least`."""
        return cost > least or (cost == least and self._options.steps > _TIE_STEPS)

    def _estimate(self, team: Team) -> Fraction:
        """About the least that a team could send."""
        return team.missing_values / Fraction(max([1.0, *(x.gain for x in self._ranked_options(team))]))

    def _ranked_options(self, team: Team) -> list[Option]:
        if team not in self._ranked:
            self._ranked[team] = sorted(self._options.of(team), key=lambda option: -option.gain)
        return self._ranked[team]

    def _cheapest_for(self, team: Team, limit: int) -> _Found:
        """The team's best layouts, of those that can be built before the steps reach `limit`."""
        if team not in self._cheapest:
            options, best = self._options, _unicasts(team)
            for option in self._ranked_options(team):
                promised = team.missing_values / Fraction(option.gain)
                if options.is_near_optimal(team) or self._loses(promised, best.cost):
                    break
                best = self._tried(team, best, option, limit)
                if options.steps > _STEPS and best.cost < team.missing_values:
                    break
            self._cheapest[team] = best
        return self._cheapest[team]

    def _tried(self, team: Team, best: _Found, option: Option, limit: int) -> _Found:
        """Build the layouts of one design, `option`, and return the cheapest of them and `best`.

        Nothing is built if that would take the search's total of steps past `limit`.
        """
        if option.least_steps > (allowed := limit - self._options.steps):
            return best
        report("comparing designs", 0, 1)
        return self._better(team, best, option.build(allowed), option.rebuild, min(limit, _STEPS))

    def _refined(self, team: Team, finalists: int) -> Sequence[Layout]:
        """A winning team's layouts, after a longer fit and a search for the best delivery."""
        best = self._cheapest[team]
        if best.rebuild:
            best = self._better(team, best, best.rebuild(finalists), None, _STEPS)
        table = self._cheapest_table.get(team, best)
        if isinstance(best.layouts[0], TableLayout) or table.cost > _NEARLY * best.cost:
            table = best
        rerouted = self._options.with_best_delivery(team, table.layouts[0], finalists)
        return self._better(team, best, rerouted, None, _STEPS).layouts

    def _better(
        self,
        team: Team,
        best: _Found,
        layouts: Iterable[Layout],
        rebuild: Callable[[int], Iterable[Layout]] | None,
        until: int,
    ) -> _Found:
        """The cheapest of these layouts, with a design for the files that it leaves out, or `best`.

        Those files are unicast if the steps have reached `until`.
        """
        unfinished = []
        for layout in layouts:
            rest = team.left_by(layout)
            if min(rest.files, *rest.budgets) >= 0 and sum(rest.budgets) >= rest.files:
                found = _priced(team, [layout, *[UnicastLayout(rest)] * (rest.files > 0)], rebuild)
                best = _preferred(team, found, best)
                if (
                    isinstance(layout, TableLayout)
                    and found.cost <= self._cheapest_table.get(team, found).cost
                ):
                    self._cheapest_table[team] = found
                if team.files // 2 >= rest.files > team.files // _LEFT_OVER + 1:
                    unfinished.append((found.cost - rest.missing_values + self._estimate(rest), layout, rest))
        if unfinished and self._options.steps < until:
            estimate, layout, rest = min(unfinished, key=lambda entry: entry[0])
            if estimate < best.cost:
                others = self._cheapest_for(rest, until + _SERVER_STEPS).layouts
                best = _preferred(team, _priced(team, [layout, *others], rebuild), best)
        return best

    def _with_servers(self, team: Team, rival: Fraction, limit: int, depth: int = 0) -> _Found | None:
        """The best layouts in which large nodes serve the others, if any could send as little as `rival`."""
        if not (large := large_nodes(team)):
            return None
        report("trying large nodes as servers", 0, 1)
        best, unfinished = _unicasts(team), []
        # Only the first layouts may have too many groups to list, since later ones may use the same groups.
        for layouts in server_layouts(team, MOST_LISTED_POINTS if depth else None):
            rest = team.left_by(*layouts)
            found = _priced(team, [*layouts, *[UnicastLayout(rest)] * (rest.files > 0)])
            best = min(best, found, key=lambda x: x.cost)
            # Servers that use under half their room leave much the same task as the one already searched.
            if team.files - team.budgets[large[0]] // 2 >= rest.files > team.files // _LEFT_OVER + 1:
                spent = found.cost - rest.missing_values
                unfinished.append((spent + self._estimate(rest), spent, layouts, rest))
        unfinished.sort(key=lambda entry: entry[0])
        for _, spent, layouts, rest in unfinished[: 1 if depth else _FINISHED]:
            # The rest is unlikely to gain more than it has copies of a file, or more than the rival does.
            share = max(Fraction(rest.files, sum(rest.budgets)), rival / max(1, team.missing_values))
            if spent + share * rest.missing_values < min(rival, best.cost):
                others = self._for_the_rest(rest, min(rival, best.cost) - spent, limit, depth)
                best = min(best, _priced(team, [*layouts, *others.layouts]), key=lambda x: x.cost)
        return best if depth else self._with_server_axis(team, large[0], best, rival, limit)

    def _for_the_rest(self, rest: Team, allowed: Fraction, limit: int, depth: int) -> _Found:
        """Layouts for the files that servers leave. They are of use only if they send less than `allowed`."""
        found, rival = _unicasts(rest), self._estimate(rest)
        if rival < allowed:
            found = self._cheapest_for(rest, limit)
            rival = found.cost
        if depth < _DEEPEST and (served := self._with_servers(rest, rival, limit, depth + 1)):
            return min(found, served, key=lambda x: x.cost)
        return found

    def _with_server_axis(self, team: Team, server: int, best: _Found, rival: Fraction, limit: int) -> _Found:
        """Try lattices on one server's files. Unlike its grids, they use all the room of unequal nodes."""
        files = team.budgets[server]
        budgets = (files if k == server else M * files // team.files for k, M in enumerate(team.budgets))
        block = team._replace(files=files, budgets=tuple(budgets))
        for gain, axes in sorted(lattice_options(block), key=lambda option: -option[0]):
            if team.missing_values < min(rival, best.cost) * Fraction(gain):
                best = self._tried(team, best, self._options.lattice(block, gain, axes), limit)
        return best


def _unicasts(team: Team) -> _Found:
    return _Found(Fraction(team.missing_values), [UnicastLayout(team)])


def _priced(
    team: Team, layouts: Sequence[Layout], rebuild: Callable[[int], Iterable[Layout]] | None = None
) -> _Found:
    """Return the layouts with their cost: the values that they send, at the best number of pieces per value.

    `rebuild` is only stored, so that the search can later build the winner again with more effort.
    """
    return _Found(cheapest_pieces(layouts, team.pieces)[0], layouts, rebuild)


def _preferred(team: Team, new: _Found, old: _Found) -> _Found:
    """The one that `_beats` the other, and `old` in a full tie."""
    if new.cost != old.cost:
        return new if new.cost < old.cost else old
    nodes = range(len(team.budgets))
    return new if _beats([(nodes, new.layouts)], [(nodes, old.layouts)], team) else old


def _beats(new: Teams, old: Teams, job: Team) -> bool:
    """Whether the new design sends less; or as much, from a less busy node, or in fewer groups."""
    if [layouts for _, layouts in new] == [layouts for _, layouts in old]:
        return False
    if (cost := _cost(new, job)) != (other := _cost(old, job)):
        return cost < other
    return side_costs(_design(new, job)) < side_costs(_design(old, job))


def _cost(teams: Teams, job: Team) -> Fraction:
    design = _design(teams, job)
    return Fraction(design.symbol_count, design.pieces)


def _design(teams: Teams, job: Team) -> TeamDesign:
    """The teams as one design, with the number of pieces at which it sends least."""
    _, pieces = cheapest_pieces([layout for _, layouts in teams for layout in layouts], job.pieces)
    return TeamDesign(teams, job.functions, pieces)
