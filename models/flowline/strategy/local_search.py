"""Local search for ever cheaper lines of one length.

Equipment is taken away until the line is cheaper than the best. Its groups then wait. Each step places one
where it pushes out the least, and a group gains weight as long as it waits, so hard ones settle first.
"""

import math
from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from random import Random

from ....hybrid import Search
from .layout import DIRECTIONS, Groups, Head, Layout, Rules, members
from .prices import Prices
from .skeleton import Design
from .time_cuts import TimeCuts

# In units of a group's weight: its least, the price of a module, and a step's share of the available time.
_LEAST_WEIGHT, _DEARNESS, _HASTE = 8.0, 8.0, 30.0
_FADING = 0.9  # what stays of the weights after as many steps as there are groups
_MOVES_TIMED = 8
_STEPS_A_SHAKE = 8  # when one group is left over, equipment is taken away so that other can be bought
# The weight that it pushes out, those groups, the machine, the direction, the new head (empty until a module
# is chosen), the parts to turn, and the price of that.
Move = tuple[float, Groups, int, int, Head, list[tuple[int, int]], float]


class LocalSearch:
    def __init__(self, rules: Rules, prices: Prices, random: Random) -> None:
        self.rules, self.layout, self.random = rules, Layout(rules, prices), random
        self.allowed = TimeCuts(rules.strokes, prices.machines).allowed
        self.waiting: Groups = (1 << len(rules.parts_of)) - 1
        self.weights = [2 * _LEAST_WEIGHT] * len(rules.parts_of)
        price = self.layout.price
        self.dearness = _DEARNESS / (price["module"] or max(price.values()) or 1)
        self.haste = _HASTE * sum(count for count, _ in self.layout.steps) / (self.allowed or 1)
        self.step, self.below = 0, math.inf

    def begin_at(self, design: Design) -> None:
        self.layout.adopt(design)
        self.waiting, self.below = 0, math.inf

    def run(self, search: Search, steps: int) -> Design | None:
        """A line that costs less than the last, if one is reached. It may be called again to go on."""
        layout, random = self.layout, self.random
        for _ in range(steps if self.allowed >= 0 and layout.fixed < self.below else 0):
            self.step += 1
            while (spare := self.below - layout.cost()) <= 0:
                self._save()
            if not self.waiting:
                self.below = layout.cost() * (1 - 1e-12)
                return layout.design()
            if self.step % len(self.weights) == 0:
                if search.stopped or search.settled:
                    break
                self.weights = [_LEAST_WEIGHT + _FADING * (weight - _LEAST_WEIGHT) for weight in self.weights]
            if self.step % _STEPS_A_SHAKE == 0 and self.waiting.bit_count() == 1:
                self._save()
            self.weights[group := random.choice(list(members(self.waiting)))] += 1
            self._place(group, spare)
        return None

    def _save(self) -> None:
        """Take away a module or a reorientation."""
        layout, random = self.layout, self.random
        modules = [module for row in layout.heads for head in row for module in head]
        turns = [
            (d, k) for d, row in enumerate(layout.turns) for k in range(1, len(row)) if row[k] != row[k - 1]
        ]
        if turns and (not modules or random.random() < 0.4):
            part, machine = random.choice(turns)
            machine, model = random.choice(((machine, machine - 1), (machine - 1, machine)))
            layout.turns[part][machine] = turn = layout.turns[part][model]
            self._push_out(self._hidden(part, turn, machine))
        elif modules:
            self._push_out(random.choice(modules))

    def _place(self, group: int, spare: float) -> None:
        """Heads are opened, and moves tried for their time, lightest first: either can only add weight."""
        layout, best, tried = self.layout, None, 0
        moves = list(self._heads(group, spare))
        heapify(moves)
        while moves and tried < _MOVES_TIMED and (best is None or moves[0][0] < best[0]):
            weight, pushed, machine, direction, head, turns, price = move = heappop(moves)
            if not head:
                for each in self._modules(group, spare, move):
                    heappush(moves, each)
                continue
            tried += 1
            old, times = layout.heads[machine][direction], layout.times[machine]
            layout.set_head(machine, direction, head)
            if layout.times[machine] != times and layout.time() > self.allowed:
                slow = self._too_slow(group, machine, direction)
                weight, pushed = weight + self._weight(slow) + 1e9 * (slow >> group & 1), pushed | slow
            layout.set_head(machine, direction, old)
            if best is None or weight < best[0]:
                best = weight, pushed, machine, direction, head, turns
        if best is None:
            self._save()
        else:
            _, pushed, machine, direction, head, turns = best
            self._push_out(pushed)
            layout.set_head(machine, direction, tuple(left for each in head if (left := each & ~pushed)))
            for part, turn in turns:
                layout.turns[part][machine] = turn
            self.waiting = self.waiting & ~(1 << group) | pushed
            while layout.time() > self.allowed:
                self._push_out(self._slowest())

    def _heads(self, group: int, spare: float) -> Iterator[Move]:
        rules, layout, bit = self.rules, self.layout, 1 << group
        before, after = rules.before[group], rules.after[group]
        on_machine = list(map(sum, layout.on_head))
        earlier, later = 0, sum(on_machine)
        for machine, here in enumerate(on_machine):
            later ^= here
            far = before & later | after & earlier | rules.machine_mates[group] & (earlier | later)
            far |= rules.machine_rivals[group] & here
            earlier |= here
            for direction in (
                DIRECTIONS if rules.lead[group] <= machine < len(on_machine) - rules.tail[group] else ()
            ):
                head, held = layout.heads[machine][direction], layout.on_head[machine][direction]
                if direction + 1 not in rules.line.directions[group] or not (
                    head or layout.has_room_for_a_head(machine)
                ):
                    continue
                out = far | (before | after | rules.same_side[group] | rules.head_mates[group]) & (
                    here ^ held
                )
                out |= rules.head_rivals[group] & held
                turns, price = [], 0.0
                for part in rules.parts_of[group]:
                    if rules.hidden[part][layout.turns[part][machine]][direction] & bit:
                        turn, hidden, extra = self._turn(part, machine, direction, bit, spare - price)
                        out, price = out | hidden, price + extra
                        turns.append((part, turn))
                if price < spare:
                    yield self._weight(out) + self.dearness * price, out, machine, direction, (), turns, price

    def _modules(self, group: int, spare: float, move: Move) -> Iterator[Move]:
        """The group joins a module of the head, or gets a new one at some place in their order."""
        rules, layout, bit = self.rules, self.layout, 1 << group
        weight, out, machine, direction, _, turns, price = move
        head, held = layout.heads[machine][direction], layout.on_head[machine][direction]
        now, before, ahead = layout.head_price(head), sum(rules.head_times(head)), 0
        for at in range(len(head) + 1):
            changes = [(0, (*head[:at], bit, *head[at:]))] if len(head) < rules.max_modules else []
            if at < len(head):
                changes.append((head[at], (*head[:at], head[at] | bit, *head[at + 1 :])))
            for joined, changed in changes:
                if price + (extra := layout.head_price(changed) - now) >= spare:
                    continue
                pushed = rules.module_rivals[group] & joined
                pushed |= rules.before[group] & (held ^ ahead) | rules.after[group] & ahead
                if len(changed) > 1 and (held | bit) & rules.turret_shy:
                    pushed |= self._shy(held | bit, group if len(head) > 1 else -1)
                    if rules.no_turret[group] & bit:
                        continue
                pushed &= ~(out | bit)
                added = (
                    self.haste * (sum(rules.head_times(changed)) - before)
                    + self._weight(pushed)
                    + self.dearness * extra
                    + self.random.random()
                )
                yield weight + added, out | pushed, machine, direction, changed, turns, price
            ahead |= head[at] if at < len(head) else 0

    def _shy(self, held: Groups, only: int) -> Groups:
        """Those that may not be on a turret with one of the others, or with `only` that group."""
        pushed = 0
        for group in members(held & self.rules.turret_shy) if only < 0 else (only,):
            pushed |= self.rules.no_turret[group] & held
        return pushed

    def _turn(
        self, part: int, machine: int, direction: int, bit: Groups, spare: float
    ) -> tuple[int, Groups, float]:
        """An orientation that shows the group to the head, with the groups that it hides, and its price."""
        row, best, least = self.layout.turns[part], (0, 0, math.inf), math.inf
        beside = [row[k] for k in (machine - 1, machine + 1) if 0 <= k < len(row)]
        for turn, hidden in enumerate(self.rules.hidden[part]):
            price = self.layout.price["turn"] * (beside.count(row[machine]) - beside.count(turn))
            if not hidden[direction] & bit and price < spare:
                pushed = self._hidden(part, turn, machine)
                if (weight := self._weight(pushed) + self.random.random()) < least:
                    best, least = (turn, pushed, price), weight
        return best

    def _hidden(self, part: int, turn: int, machine: int) -> Groups:
        return sum(map(int.__and__, self.rules.hidden[part][turn], self.layout.on_head[machine]))

    def _too_slow(self, group: int, machine: int, direction: int) -> Groups:
        """The lightest other stroke of the head on the group's part, or else the group itself."""
        own = self.rules.of_part[self.rules.parts_of[group][0]]
        strokes = [
            module & own
            for module in self.layout.heads[machine][direction]
            if module & own and not module >> group & 1
        ]
        return min(strokes, key=self._weight, default=1 << group)

    def _slowest(self) -> Groups:
        """A light stroke among those that set the pace of some step."""
        layout = self.layout
        [load] = self.random.choices([load for _, load in layout.steps], [count for count, _ in layout.steps])
        machine, part = max(load, key=lambda at: layout.times[at[0]][at[1]])
        head = max(layout.heads[machine], key=lambda each: self.rules.head_times(each)[part])
        strokes = [stroke for module in head if (stroke := module & self.rules.of_part[part])]
        return min(strokes, key=lambda each: self._weight(each) * self.random.random(), default=0)

    def _push_out(self, groups: Groups) -> None:
        self.layout.remove(groups)
        self.waiting |= groups

    def _weight(self, groups: Groups) -> float:
        total = 0.0
        while groups:
            groups ^= 1 << (group := groups.bit_length() - 1)
            total += self.weights[group]
        return total
