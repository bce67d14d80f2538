"""The explorer: a program, the rules in force, and what follows from them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from relations.core import LimitError, Rule, RuleError

from .. import display
from ..calculus import Calculus
from ..display import web
from ..display.blocks import Block, Line, Verbatim, prose, spelled
from ..display.figures import figure
from ..display.typesetting import typeset_premise
from ..search.coverage import rule_names
from ..search.weakening import without_premises

CHECK_SECONDS = 1.0  # a check runs at every keystroke
SEARCH_SECONDS = 10.0

_STYLE = """<style>
.derivo-explorer :is(textarea, input[type=text]) {font-family: "DejaVu Sans Mono", Menlo, monospace}
.derivo-explorer .widget-html-content {min-width: 0}
</style>"""


class Explorer(widgets.VBox):
    """`calculus` is the one in force, with the rules and premises that are switched on."""

    def __init__(self, calculus: Calculus, program: str, type: str, seed: int | None) -> None:
        self.seed = seed
        wide = {"width": "auto"}
        lines = min(12, program.count("\n") + 2)
        self.program = widgets.Textarea(program, placeholder="a program", rows=lines, layout=wide)
        self.type = widgets.Text(type, placeholder="its type (optional)", layout={"flex": "1"})
        named = {name: calculus.variant(name) for name in ("sound", *calculus.system.variants)}
        self._variants = named | {calculus.variant_name: calculus}
        self.variant = widgets.Dropdown(
            options=list(self._variants), value=calculus.variant_name, layout=wide
        )
        self.search = widgets.Button(description="Find a counterexample", layout=wide)
        self.switches: dict[str, widgets.Checkbox] = {}
        self.rule = widgets.Dropdown(layout=wide)
        self.premises = _row([])
        self.verdict, self.derivation, self.run, self.counterexample, self._typeset = (
            widgets.HTML() for _ in range(5)
        )
        self._switches = _row([])
        panels = [self._switches, widgets.VBox([self.rule, self.premises, self._typeset])]
        self.tabs = widgets.Tab([self.derivation, self.run, self.counterexample])
        self.tabs.titles = "Derivation", "Run", "Counterexample"
        super().__init__([
            widgets.HTML(_STYLE, layout={"display": "none"}),
            self.program,
            widgets.HBox([self.type, self.variant, self.search]),
            widgets.Accordion(panels, titles=("Rules", "Premises")),
            self.verdict,
            self.tabs,
        ])  # fmt: skip
        self.add_class("derivo-explorer")
        self._choose_variant()
        _on_change(self.program, self._update)
        _on_change(self.type, self._update)
        _on_change(self.variant, self._choose_variant)
        _on_change(self.rule, self._choose_rule)
        self.search.on_click(lambda _: self._refute())

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """Where widgets cannot run, a saved notebook shows a still picture."""
        still = display.html(self.program.value) + self.verdict.value + self.derivation.value
        return super()._repr_mimebundle_(**options) | {"text/html": still}

    def __repr__(self) -> str:
        return f"<explorer of {self.calculus.name}>"

    def _choose_variant(self) -> None:
        self._base = self._variants[self.variant.value]
        names = rule_names(self._base.system)
        self._rules = {names[rule]: rule for rule in self._base.rules.typing}
        self._dropped: dict[str, set[int]] = {name: set() for name in self._rules}
        self.switches = {name: _checkbox(name, True) for name in self._rules}
        for switch in self.switches.values():
            _on_change(switch, self._change_rules)
        _refill(self._switches, list(self.switches.values()))
        self.rule.options = [name for name, rule in self._rules.items() if rule.premises]
        self.rule.index = 0 if self.rule.options else None
        self._choose_rule()
        self._change_rules()

    def _choose_rule(self) -> None:
        name, boxes = self.rule.value, []
        for index in range(len(self._rules[name].premises) if name else 0):
            label = spelled(typeset_premise(self._rules[name], index))
            boxes.append(_checkbox(label, index not in self._dropped[name]))
            _on_change(boxes[-1], partial(self._toggle_premise, name, index))
        _refill(self.premises, boxes)
        self._typeset.value = display.html(self._weakened(name)) if name else ""

    def _toggle_premise(self, name: str, index: int) -> None:
        self._dropped[name] ^= {index}
        self.switches[name].description = name + " (weakened)" * bool(self._dropped[name])
        self._typeset.value = display.html(self._weakened(name))
        self._change_rules()

    def _weakened(self, name: str) -> Rule:
        rule = self._rules[name]
        for index in sorted(self._dropped[name], reverse=True):
            rule = rule.without(index)
        return rule

    def _change_rules(self) -> None:
        off = [name for name, switch in self.switches.items() if not switch.value]
        weakened = [name for name in self._rules if self._dropped[name] and name not in off]
        system = self._base.system
        changes = [without_premises(system, self._rules[n], self._dropped[n]) for n in weakened]
        self.calculus = self._base.variant(
            remove=[self._rules[name] for name in off],
            replace=[rule for change in changes for rule in change.replace],
            add=[rule for change in changes for rule in change.add],
        )
        self.counterexample.value = _note("No search has been made with these rules.")
        self._update()

    def _update(self) -> None:
        self.derivation.value = self.run.value = ""
        self.verdict.value = _shown(self._check) if self.program.value.strip() else ""

    def _check(self) -> list[Block]:
        program = self._base.parse(self.program.value)
        type = self._base.parse_type(self.type.value) if self.type.value.strip() else None
        verdict = self.calculus.check(program, type, seconds=CHECK_SECONDS)
        if verdict:
            self.derivation.value = _shown(lambda: figure(verdict.derivation))
        else:
            self.derivation.value = _note("There is none. Run shows what the program would do.")
        if self.calculus.system.semantics:
            self.run.value = _shown(partial(self._run, program, type, bool(verdict)))
        return figure(verdict)

    def _run(self, program: Any, type: Any, checked: bool) -> list[Block]:
        outcome = self.calculus.run(program, type, checked, seconds=CHECK_SECONDS)
        caveat = [] if checked else [Line(prose("run unchecked:"), "quiet")]
        return [*caveat, *figure(outcome), *figure(outcome.trace)]

    def _refute(self) -> None:
        def progress(report: Any) -> None:
            self.counterexample.value = _note(f"{report.tested:,} programs tested…")

        self.tabs.selected_index, self.search.disabled = 2, True
        self.counterexample.value = _note("searching…")
        try:
            search = partial(
                self.calculus.refute, "all", SEARCH_SECONDS, self.seed, progress=progress
            )
            self.counterexample.value = _shown(search)
        finally:
            self.search.disabled = False


def _shown(compute: Callable[[], Any]) -> str:
    """Blocks or a result as HTML, or else why there are none. A callback's errors go unseen."""
    try:
        result = compute()
        return web.render(result) if type(result) is list else display.html(result)
    except (ValueError, LimitError, RuleError) as error:
        headline, _, rest = str(error).partition("\n")
        return web.render([Line(prose(headline), "bad"), Verbatim(rest, rest)])


def _note(text: str) -> str:
    return web.render([Line(prose(text), "quiet")])


def _on_change(widget: Any, action: Callable[[], None]) -> None:
    widget.observe(lambda _: action(), "value")


def _checkbox(label: str, value: bool) -> widgets.Checkbox:
    layout = {"width": "auto", "margin": "0 14px 0 0"}
    return widgets.Checkbox(value, description=label, indent=False, layout=layout)


def _row(children: list[Any]) -> widgets.Box:
    return widgets.Box(children, layout={"flex_flow": "row wrap"})


def _refill(box: widgets.Box, children: list[Any]) -> None:
    old, box.children = box.children, children
    for child in old:
        child.close()
