import uuid

import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0004_sets"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalAnnualReport",
            fields=[
                (
                    "id",
                    models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID"),
                ),
                ("uuid", models.UUIDField(db_index=True, default=uuid.uuid4, editable=False)),
                ("year", models.PositiveSmallIntegerField()),
                ("region", models.CharField(blank=True, max_length=200)),
                ("introduction", models.TextField(blank=True)),
                ("design", models.TextField(blank=True)),
                ("work", models.TextField(blank=True)),
                ("discussion", models.TextField(blank=True)),
                ("quality", models.TextField(blank=True)),
                ("outlook", models.TextField(blank=True)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="core.programme",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical Annual monitoring report",
                "verbose_name_plural": "historical Annual monitoring reports",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="AnnualReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=10,
                        verbose_name="Status",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                (
                    "updated_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="Last change"
                    ),
                ),
                ("authors", models.JSONField(default=list, editable=False)),
                ("review_reason", models.TextField(blank=True, editable=False)),
                ("year", models.PositiveSmallIntegerField()),
                ("region", models.CharField(blank=True, max_length=200)),
                ("introduction", models.TextField(blank=True)),
                ("design", models.TextField(blank=True)),
                ("work", models.TextField(blank=True)),
                ("discussion", models.TextField(blank=True)),
                ("quality", models.TextField(blank=True)),
                ("outlook", models.TextField(blank=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.programme",
                    ),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "Annual monitoring report",
                "verbose_name_plural": "Annual monitoring reports",
                "abstract": False,
                "indexes": [
                    models.Index(
                        fields=["programme", "state", "updated_at"], name="annual_annu_program_b428a5_idx"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("programme", "year", "region"),
                        name="one_annual_report",
                        violation_error_message="This year and region have a report already. Open it from the list of annual reports.",
                    )
                ],
            },
        ),
    ]
