import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def link_records(apps, schema_editor):
    """The events of one import share their time, and give its file's name as their reason."""
    events = apps.get_model("core", "Event").objects.filter(action="import")
    link = apps.get_model("imports", "ImportedRecord")
    for upload in apps.get_model("imports", "Import").objects.filter(state="done").select_related("file"):
        own = events.filter(
            programme=upload.programme_id,
            reason=upload.file.name,
            at__range=(upload.created_at, upload.finished_at),
        )
        last = own.aggregate(at=models.Max("at"))["at"]
        rows = own.filter(at=last).values_list("ref", "version") if upload.preview.get("records") else ()
        link.objects.bulk_create(
            (
                link(
                    upload=upload,
                    slug=ref.partition(":")[0],
                    record_id=ref.partition(":")[2],
                    version=version,
                )
                for ref, version in rows
            ),
            batch_size=2000,
        )


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_list_indexes"),
        ("imports", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="choices",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="import",
            name="second_file",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.storedfile"
            ),
        ),
        migrations.AddField(
            model_name="import",
            name="shape",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="import",
            name="undone_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="import",
            name="undone_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AlterField(
            model_name="import",
            name="state",
            field=models.CharField(
                choices=[
                    ("unread", "Not read yet"),
                    ("refused", "Needs corrections"),
                    ("ready", "Waiting for confirmation"),
                    ("done", "Imported"),
                    ("undone", "Undone"),
                ],
                default="unread",
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="ImportedRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.CharField(max_length=40)),
                ("record_id", models.BigIntegerField()),
                ("version", models.PositiveIntegerField()),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="records",
                        to="imports.import",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["slug", "record_id"], name="imports_of_a_record")],
            },
        ),
        migrations.RunPython(link_records, migrations.RunPython.noop, elidable=True),
    ]
