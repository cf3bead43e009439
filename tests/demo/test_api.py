from monitoring.api.models import Token
from monitoring.core.kinds import KINDS


def test_every_kind_of_record_and_result_reads_as_json(demo, client):
    headers = {"Authorization": f"Bearer {Token.issue(demo.access('manager'), 'test', 'read')}"}

    def read(path):
        reply = client.get(f"/api/v1/{path}", headers=headers)
        assert reply.status_code == 200, path
        return reply.json()

    for slug, kind in KINDS.items():
        page = read(f"records/{slug}?limit=2")
        assert page["count"] == kind.model.objects.filter(programme=demo.programme).count()
        for item in page["items"][:1]:
            assert item.items() <= read(f"records/{slug}/{item['id']}").items()
    for result in {item["kind"]: item for item in read("results?limit=500")["items"]}.values():
        assert read(f"results/{result['id']}")["data"]
