"""A search strategy that derives a random program of about a given size.

Each subterm gets a share of the size, and fuel in proportion. It tries rules in a weighted random
order until one succeeds or the fuel is gone, and then falls back on something small. A finished
subterm is kept as it is, so a late failure costs a retry of its parent and no more.

A linear calculus notices an unused variable only at the end of its scope, when a retry is dear. So
the last subterm in a scope has the *duty* to mention what is still unmentioned, and fails at once
if it does not.
"""

from collections.abc import Sequence
from typing import Any

from relations.core import Rule
from relations.core.compiler import in_order
from relations.core.machine import Action, Goal
from relations.core.unknowns import Boundary, Var, walk

from .options import CLOSING, LARGE, SMALL, Menu, Option
from .plans import Descent, Hole, Subterm

_FUEL = 8  # rule attempts for each constructor of a subterm's share
_CLOSING_FUEL = 14  # and for a subterm that has no share left
_INSISTENCE = (0.95, 0.05)  # how often a binder sets duties, unless it is lax, and if it is
_BOUND_SIZES = (0, 0, 1, 1, 1, 1, 2, 3)  # of what a straight program binds
_GIVING_UP = (0.01, 0.0003)  # its weight beside those of the rules, without duties and with


def at_random(candidates: Sequence[tuple[Rule, Action]]) -> Action:
    """The strategy. It must run on a `Descent`."""
    declared = in_order(candidates)
    if not candidates:
        return declared
    judgement = candidates[0][0].judgement
    if judgement.subject is None:
        is_choice = not (judgement.waits or judgement.routine)
        is_table = not any(rule.premises for rule, _ in candidates)
        return _shuffled(candidates) if candidates[1:] and (is_choice or is_table) else declared
    menu, position = Menu(candidates), judgement.subject + 1

    def invent(m: Descent, goal: Goal) -> Goal | None:
        unknown = walk(goal[position])
        return _begin(m, goal, unknown, menu) if type(unknown) is Var else declared(m, goal)

    return invent


def catch_up(m: Descent, goal: Goal) -> Goal:
    """The action that fills the late hole."""
    return m.code.goal(*m.notes[Hole], then=goal[1]) if Hole in m.notes else goal[1]


def _shuffled(candidates: Sequence[tuple[Rule, Action]]) -> Action:
    def attempt(m: Descent, goal: Goal) -> Goal | None:
        *others, first = sorted(candidates, key=lambda pair: m.random() * pair[0].weight)
        for _, action in others:
            m.offer(action, goal)
        return first[1](m, goal)

    return attempt


def _begin(m: Descent, goal: Goal, unknown: Var, menu: Menu) -> Goal | None:
    new = Subterm()
    new.unknown, new.menu, new.height, new.option = unknown, menu, len(m.choices), None
    new.odds, new.goal = m.steering[menu], (*goal[:-1], (_finish, new, goal[-1]))
    new.deadline, new.is_last, new.is_foreign = m.clock + _CLOSING_FUEL, True, False
    plan, hint = m.plans.get(unknown) or m.latest, None
    if isinstance(plan, Subterm):
        _inherit(m, new, plan)
    elif plan.is_late and Hole not in m.notes:
        m.note(Hole, (menu.judgement, *goal[1:-1]))
        return goal[-1]
    else:
        new.size, new.core, new.duties, hint = plan.size, plan.core, plan.duties, plan.hint
        new.deadline += 4 * _CLOSING_FUEL * plan.is_late  # its type may be a large one
    if spent := m.budget.spent:
        m.budget.steps = min(spent + m.patience, m.ceiling)
        new.size *= spent < m.ceiling / 2  # better a small program than none
    if new.duties:
        new.duties = [name for name in new.duties if name not in m.mentioned]
    if new.size > 0:
        new.deadline = m.clock + _FUEL * (new.size + 1)
    elif new.core is not None and not new.duties and menu.has(new.core[0]):
        return _given(m, new, new.core)
    _set_tier(m, new, CLOSING if new.size <= 0 else SMALL if new.size <= 2 else LARGE)
    if hint is not None:
        m.offer(_attempt, new)
        return _given(m, new, hint)
    if new.size > 0 and new.core is None and new.odds.is_scarce and m.random() < 0.95:
        return _probe(m, goal, new)
    return _attempt(m, new)


def _probe(m: Descent, goal: Goal, sub: Subterm) -> Goal | None:
    """Where nothing small has the type, nothing large is likely to. That is cheap to find out."""
    small = Subterm()
    small.unknown, small.menu, small.size, small.core = sub.unknown, sub.menu, 0, None
    small.odds, small.is_foreign = sub.odds, False
    small.duties, small.deadline, small.height = (), m.clock + _CLOSING_FUEL, sub.height
    small.goal = (*goal[:-1], (_finish, small, (_after_probe, sub, len(m.trail), m.size, goal[-1])))
    _set_tier(m, small, CLOSING)
    return _attempt(m, small)


def _after_probe(m: Descent, goal: Goal) -> Goal | None:
    _, sub, mark, size, then = goal
    if not sub.is_last and m.random() < 0.6 and m.mentioned.issuperset(sub.duties):
        m.choices.append((mark, size, None, _attempt, sub))
        del m.choices[sub.height : -1]
        return then
    del m.choices[sub.height :]
    m.choices.append((mark, size, None, _attempt, sub))
    return None


def _inherit(m: Descent, new: Subterm, parent: Subterm) -> None:
    """What an earlier sibling has left unspent, or unmentioned, goes to the later ones."""
    unknown, later = new.unknown, 0
    for other in parent.children:
        later += other.ref is None and other is not unknown
    new.size, new.is_last = m.size - parent.end, not later
    if m.spares:
        new.size = m.shares[unknown]
    elif later and new.size > 0:  # often nothing, so that eliminations meet variables
        fraction = 0 if m.random() < 0.25 else 1 - m.random() ** (1 / later)
        new.size = int(fraction * (new.size + 1))
        if m.is_straight and parent.tier == LARGE and parent.choice in parent.menu.lets:
            new.size = _BOUND_SIZES[int(m.random() * len(_BOUND_SIZES))]
    new.is_foreign = bool(later) and new.menu.sort is not parent.menu.sort
    new.core = parent.core if parent.heir is unknown else None
    new.duties = () if later else parent.duties
    if parent.insists and unknown in parent.children:
        new.duties = [*new.duties, *parent.insists.bound_in(parent.unknown.ref, unknown)]
    if parent.tier == CLOSING:
        new.deadline = parent.deadline


def _set_tier(m: Descent, sub: Subterm, tier: int) -> None:
    sub.tier, sub.weights = tier, sub.odds.weights[tier][:]
    sub.odds.begun += tier == CLOSING and not sub.duties
    if sub.duties or sub.core is not None:
        for choice in sub.menu.leaves:
            if sub.menu.options[choice].cost or sub.core is not None or len(sub.duties) > 1:
                sub.weights[choice] = 0
    if m.spares and sub.menu.sort is not m.spares:
        _favour_width(m, sub)
    if (m.is_straight and tier == LARGE) or (sub.core is not None and sub.size > 1):
        for choice in sub.menu.lets:
            sub.weights[choice] *= 25 if m.is_straight else 4


def _favour_width(m: Descent, sub: Subterm) -> None:
    """A study is after parts that conflict, and those stand side by side."""
    for choice, option in enumerate(sub.menu.options):
        is_wide = sum(sort is not m.spares for sort in option.sorts) > 1
        if (is_wide and sub.size > 1) or m.steering.favours(option):
            sub.weights[choice] *= 5


def _given(m: Descent, sub: Subterm, term: Any) -> Goal | None:
    """The same call, on a ready-made term."""
    sub.option = None
    if not m.unify(sub.unknown, term):
        return None
    return m.code.goal(sub.menu.judgement, *sub.goal[1:-1], then=sub.goal[-1])


def _attempt(m: Descent, sub: Any) -> Goal | None:
    """Try one more rule, and leave the others as an alternative."""
    weights = sub.weights
    total = sum(weights)
    if m.clock > sub.deadline or not total:
        return _fall_back(m, sub)
    m.clock += 1
    giving_up = 0 if sub.tier != CLOSING or not sub.menu.leaves else _GIVING_UP[bool(sub.duties)]
    point, choice = m.random() * (total + giving_up), 0
    if point > total:
        return _fall_back(m, sub)
    for weight in weights[:-1]:
        if point < weight:
            break
        point -= weight
        choice += 1
    weights[choice] = 0
    option = sub.option = sub.menu.options[choice]
    sub.choice, sub.end, sub.heir = choice, m.size - sub.size, None
    sub.odds.tried[sub.tier][choice] += 1
    m.choices.append((len(m.trail), m.size, None, _attempt, sub))
    m.trail.append(option)
    if option.draws and not _draw(m, sub, option):
        return None
    following = option.action(m, sub.goal)
    if following is None or not option.paths:
        return following
    sub.children = option.children(sub.unknown)
    insists = option.scopes and m.random() < _INSISTENCE[option.form in m.steering.lax]
    sub.insists = option if insists else None
    if sub.core is not None:
        pairs = zip(sub.children, option.sorts, strict=True)
        heirs = [child for child, sort in pairs if sort is sub.core[0].sort]
        if not heirs:
            return None
        sub.heir = heirs[-1 if m.random() < 0.5 else int(m.random() * len(heirs))]
    for child in sub.children:
        m.latest = m.plans[child] = sub
    if m.spares:
        _deal_shares(m, sub, option)
    return following


def _deal_shares(m: Descent, sub: Subterm, option: Option) -> None:
    pairs = zip(sub.children, option.sorts, strict=True)
    parts = [child for child, sort in pairs if sort is not m.spares]
    for _ in range(sub.size - option.cost if parts else 0):
        m.shares[parts[int(m.random() * len(parts))]] += 1


def _draw(m: Descent, sub: Subterm, option: Option) -> bool:
    """Sometimes give the subject its form before the rule does, with annotations drawn for it."""
    sub.drawing = None
    if m.drawer is None or m.random() >= option.draws or sub.tier == CLOSING:
        return True
    sub.drawing = m.drawer.draw(option, m.drawn_names)
    if sub.drawing is None:
        return True
    enter = Boundary().enter
    subject = enter(option.pattern)
    m.size -= option.cost
    fields = sub.drawing.fields.items()
    return all(m.unify(subject[n], enter(f)) for n, f in fields) and m.unify(sub.unknown, subject)


def _fall_back(m: Descent, sub: Subterm) -> Goal | None:
    if sub.core is not None:
        return None if sub.duties else _given(m, sub, sub.core)
    if sub.tier == CLOSING:
        return None
    sub.size, sub.deadline = 0, m.clock + _CLOSING_FUEL
    _set_tier(m, sub, CLOSING)
    return _attempt(m, sub)


def _finish(m: Descent, goal: Goal) -> Goal | None:
    _, sub, then = goal
    if sub.duties and not m.mentioned.issuperset(sub.duties):
        return None
    if option := sub.option:
        sub.option = None
        sub.odds.won[sub.tier][sub.choice] += 1
        if option.draws and sub.drawing and m.drawer:
            m.drawer.reward(option, sub.drawing)
        sub.odds.closed += sub.tier == CLOSING and not sub.duties
        if option.paths and not (sub.is_foreign and sub.tier != LARGE):  # else cheap to redo
            del m.choices[sub.height :]
        if (
            option.scopes
            and option.form not in m.steering.lax
            and not m.mentioned.issuperset(option.bound_in(sub.unknown.ref))
        ):
            m.steering.lax.add(option.form)
    return then
