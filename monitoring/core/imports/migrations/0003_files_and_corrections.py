import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0004_sets"),
        ("imports", "0002_undoing_and_choices"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="import",
            name="second_file",
        ),
        migrations.AddField(
            model_name="import",
            name="correction",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="core.correctionset",
            ),
        ),
        migrations.AddField(
            model_name="import",
            name="more_files",
            field=models.ManyToManyField(related_name="+", to="core.storedfile"),
        ),
        migrations.AddField(
            model_name="import",
            name="removed",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="import",
            name="restored",
            field=models.PositiveIntegerField(default=0),
        ),
    ]
