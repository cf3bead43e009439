from tests.demo.routes import ALL, REVIEWERS, Route


def routes(demo):
    return [
        *(
            Route("overview:sites", ALL, query={"by": by})
            for by in ("soil", "plants", "rate", "review", "work")
        ),
        Route("overview:layers", ALL),
        Route("overview:points", ALL, query={"within": "70,10,140,60"}),
        Route("overview:base-map", REVIEWERS),
        Route("overview:tile", (), (1, 0, 0, 0), refusal=404),
    ]
