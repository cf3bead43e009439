import json

from django.db import migrations

YEARS = {
    "soil_stock": ("sites", "year"),
    "soil_change": ("sites", "to_year"),
    "restoration": ("links", "to_year"),
}


def fill(apps, schema_editor):
    span, spans = apps.get_model("surveys", "Span"), []
    results = apps.get_model("core", "Result").objects.filter(kind__in=YEARS, current=True)
    for pk, kind, data in results.values_list("pk", "kind", "data_json").iterator(100):
        part, key = YEARS[kind]
        if years := [row[key] for row in json.loads(data)[part]]:
            spans.append(span(result_id=pk, last_year=max(years)))
    span.objects.bulk_create(spans, batch_size=400)


class Migration(migrations.Migration):
    dependencies = [("surveys", "0002_span")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop, elidable=True)]
