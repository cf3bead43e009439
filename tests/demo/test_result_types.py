"""What the application really stores is what the calculations declare. The demo has every kind."""

from monitoring.core.models import Result
from tests.schemas import input_mismatches, kinds, output_mismatches


def test_every_stored_result_is_of_its_declared_types(demo):
    faults, seen = set(), set()
    for result in Result.objects.all():
        seen.add(result.kind)
        faults.update(input_mismatches(result.kind, **result.inputs))
        faults.update(output_mismatches(result.kind, result.data))
    assert sorted(faults) == []
    assert seen == set(kinds())
