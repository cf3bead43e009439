import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_result_question"),
    ]

    operations = [
        migrations.AlterField(
            model_name="resultsource",
            name="result",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="sources",
                to="core.result",
            ),
        ),
        migrations.AddIndex(
            model_name="result",
            index=models.Index(fields=["programme", "kind", "created_at"], name="results_by_age"),
        ),
        migrations.AddIndex(
            model_name="resultsource",
            index=models.Index(fields=["result", "id"], name="sources_in_order"),
        ),
    ]
