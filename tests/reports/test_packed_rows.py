import pickle

from reports.packed_rows import PackedRows


def test_rows_come_back_from_the_cache_across_chunk_edges():
    rows = [[f"样地 {number}", None] for number in range(401)]
    cached = pickle.loads(pickle.dumps(PackedRows(rows)))
    assert len(cached) == 401
    assert [cached[row] for row in (400, 199, 200, -1)] == [rows[400], rows[199], rows[200], rows[400]]
    assert list(cached) == rows
