"""Who may use which route, written down apart from the views. Each app's module here has `routes(demo)`."""

from dataclasses import dataclass, field

ALL = ("manager", "supervisor", "field", "verifier")
EDITORS = ALL[:3]
REVIEWERS = ALL[:2]
MANAGER = ALL[:1]


@dataclass
class Route:
    """`args` follow the programme's id. Other members must get `refusal`; outsiders always get 404."""

    name: str
    roles: tuple
    args: tuple = ()
    post: dict | None = None  # a POST, with these fields, instead of a GET
    query: dict = field(default_factory=dict)
    refusal: int = 403


def kind_routes(record, editors=EDITORS, steps=("edit",)):
    """The generic routes of one kind, on a record of it that a verifier may see."""
    slug, pk = record.slug, record.pk
    return [
        Route("records:list", ALL, (slug,)),
        Route("records:list", ALL, (slug,), query={"export": "xlsx"}),
        Route("records:new", editors, (slug,)),
        Route("records:detail", ALL, (slug, pk)),
        Route("records:history", ALL, (slug, pk)),
        *(Route("records:edit", editors, (slug, pk, step)) for step in steps),
        Route(
            "records:review",
            REVIEWERS,
            (slug, pk),
            post={"action": "reopen", "stamp": record.stamp(), "reason": "x"},
        ),
        Route("go", ALL, (record.ref,)),
    ]
