"""§2.1–2.8: stores, regions and heaps, and the operations on them.

They are tables, so the source's rules that skip over an entry are the table's look-up.
"""

from ..core import (
    INT,
    NO_ENTRIES,
    TABLE,
    Judgement,
    Rule,
    Sort,
    add,
    allocate,
    drop,
    get,
    given,
    metavariables,
    put,
)
from .bounds import leq
from .syntax import A, R, RegionId, qualifier, region, term

# The values that no program can write. Like the others, each carries its qualifier. The machine
# never looks at a capability's region, which is there for the store's typing.
_STORED = {"size": 0, "invented": False, "q": qualifier, "r": region}
Capability = term.form("Capability", "{q} cap", **_STORED)  # type: ignore[arg-type]
Handle = term.form("Handle", "{q} hnd {r}", **_STORED)  # type: ignore[arg-type]
Reference = term.form("Reference", "{q} ref {r} p#{p}", **_STORED, p=INT)  # type: ignore[arg-type]

flag = Sort("flag")
UNUSED, USED = flag.constant("unused"), flag.constant("used")
entry = Sort("store entry")
Entry = entry.form("Entry", "({v}, {f})", q=qualifier, v=term, f=flag)
store = Sort("store", letter="σ")
Store = store.form("Store", "{entries}", entries=TABLE, next=INT)

mark = Sort("region mark")
Live, DEAD = mark.form("Live", "{q} live", q=qualifier), mark.constant("dead")
cell = Sort("cell")
Cell = cell.form("Cell", "({q}, l#{l})", q=qualifier, l=INT)
cells = Sort("cells", letter="θ")
Cells = cells.form("Cells", "{cells}", cells=TABLE, next=INT)
allocated = Sort("allocated region")
Region = allocated.form("Region", "({mark}, {cells})", mark=mark, cells=cells)
heap = Sort("heap", letter="ψ")
Heap = heap.form("Heap", "{regions}", regions=TABLE)

EMPTY_STORE, EMPTY_HEAP = Store(NO_ENTRIES, 0), Heap(NO_ENTRIES)

alloc = Judgement(
    "alloc", "({S}; {v}) alloc ({S1}; {l})", S=store, q=qualifier, v=term, S1=store, l=INT
)
fetch = Judgement("fetch", "({S}; {l}) fetch ({S1}; {v})", S=store, l=INT, S1=store, v=term)
newrgn = Judgement(
    "newrgn", "({H}; {q}) newrgn ({H1}; {r})", H=heap, q=qualifier, H1=heap, r=region
)
freergn = Judgement("freergn", "({H}; {r}) freergn {H1}", H=heap, r=region, H1=heap)

new_cell = Judgement(
    "new_cell", "({C}; {q}; {l}) new ({C1}; {p})", C=cells, q=qualifier, l=INT, C1=cells, p=INT
)
free_cell = Judgement("free_cell", "({C}; {p}) free ({C1}; {l})", C=cells, p=INT, C1=cells, l=INT)
read_cell = Judgement("read_cell", "({C}; {p}) read {l}", C=cells, p=INT, l=INT)
swap_cell = Judgement(
    "swap_cell", "({C}; {p}; {l1}) swap ({C1}; {l})", C=cells, p=INT, l1=INT, C1=cells, l=INT
)

new = Judgement(
    "new", "({H}; {r}; {q}; {l}) new ({H1}; {p})",
    H=heap, r=region, q=qualifier, l=INT, H1=heap, p=INT,
)  # fmt: skip
free = Judgement(
    "free", "({H}; {r}; {p}) free ({H1}; {l})", H=heap, r=region, p=INT, H1=heap, l=INT
)
read = Judgement("read", "({H}; {r}; {p}) read {l}", H=heap, r=region, p=INT, l=INT)
swap = Judgement(
    "swap", "({H}; {r}; {p}; {l1}) swap ({H1}; {l})",
    H=heap, r=region, p=INT, l1=INT, H1=heap, l=INT,
)  # fmt: skip

S, S1, H, H1, C, C1, q, qr, v, f = metavariables("S S1 H H1 C C1 q qr v f")
l, l1, p, p1, r, n = metavariables("l l1 p p1 r n")


@alloc.rule("Alloc")
def _() -> Rule:
    return given(
        put(S, l, Entry(q, v, UNUSED), S1),
        add(l, 1, l1),
    ).conclude(alloc(Store(S, l), q, v, Store(S1, l1), l))


@fetch.rule("Fetch-Keep")
def _() -> Rule:
    return given(
        get(S, l, Entry(q, v, f)),
        leq(q, R),
        put(S, l, Entry(q, v, USED), S1),
    ).conclude(fetch(Store(S, n), l, Store(S1, n), v))


@fetch.rule("Fetch-Remove")
def _() -> Rule:
    return given(
        get(S, l, Entry(q, v, f)),
        leq(A, q),
        drop(S, l, S1),
    ).conclude(fetch(Store(S, n), l, Store(S1, n), v))


@newrgn.rule("Heap-New-Rgn")
def _() -> Rule:
    return given(
        allocate(H, Region(Live(q), Cells(NO_ENTRIES, 0)), r, H1),
    ).conclude(newrgn(Heap(H), q, Heap(H1), RegionId(r)))


@freergn.rule("Heap-Free-Rgn")
def _() -> Rule:
    return given(
        get(H, r, Region(Live(qr), C)),
        put(H, r, Region(DEAD, C), H1),
    ).conclude(freergn(Heap(H), RegionId(r), Heap(H1)))


@new_cell.rule("Cell-New")
def _() -> Rule:
    return given(
        put(C, p, Cell(q, l), C1),
        add(p, 1, p1),
    ).conclude(new_cell(Cells(C, p), q, l, Cells(C1, p1), p))


@free_cell.rule("Cell-Free")
def _() -> Rule:
    return given(
        get(C, p, Cell(q, l)),
        drop(C, p, C1),
    ).conclude(free_cell(Cells(C, n), p, Cells(C1, n), l))


@read_cell.rule("Cell-Read")
def _() -> Rule:
    return given(get(C, p, Cell(q, l))).conclude(read_cell(Cells(C, n), p, l))


@swap_cell.rule("Cell-Swap")
def _() -> Rule:
    return given(
        get(C, p, Cell(q, l)),
        put(C, p, Cell(q, l1), C1),
    ).conclude(swap_cell(Cells(C, n), p, l1, Cells(C1, n), l))


def _in_a_live_region(operation: object) -> given:
    return given(get(H, r, Region(Live(qr), C)), operation, put(H, r, Region(Live(qr), C1), H1))


@new.rule("Heap-New")
def _() -> Rule:
    return _in_a_live_region(new_cell(C, q, l, C1, p)).conclude(
        new(Heap(H), RegionId(r), q, l, Heap(H1), p)
    )


@free.rule("Heap-Free")
def _() -> Rule:
    return _in_a_live_region(free_cell(C, p, C1, l)).conclude(
        free(Heap(H), RegionId(r), p, Heap(H1), l)
    )


@read.rule("Heap-Read")
def _() -> Rule:
    return given(
        get(H, r, Region(Live(qr), C)),
        read_cell(C, p, l),
    ).conclude(read(Heap(H), RegionId(r), p, l))


@swap.rule("Heap-Swap")
def _() -> Rule:
    return _in_a_live_region(swap_cell(C, p, l1, C1, l)).conclude(
        swap(Heap(H), RegionId(r), p, l1, Heap(H1), l)
    )
