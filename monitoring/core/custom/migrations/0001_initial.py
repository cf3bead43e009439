import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0003_list_indexes"),
    ]

    operations = [
        migrations.CreateModel(
            name="CustomField",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(editable=False, max_length=50)),
                (
                    "target",
                    models.CharField(
                        choices=[
                            ("site", "Sites"),
                            ("quadrat", "Quadrats"),
                            ("profile", "Soil profiles"),
                            ("layer", "Soil layers"),
                        ],
                        max_length=10,
                        verbose_name="Belongs to",
                    ),
                ),
                ("name", models.CharField(max_length=60, verbose_name="Name")),
                ("name_en", models.CharField(blank=True, max_length=60, verbose_name="English name")),
                (
                    "type",
                    models.CharField(
                        choices=[
                            ("number", "Number"),
                            ("choice", "Choice"),
                            ("text", "Text"),
                            ("date", "Date"),
                        ],
                        default="number",
                        max_length=10,
                        verbose_name="Type of value",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="Unit")),
                ("minimum", models.FloatField(blank=True, null=True, verbose_name="Lowest possible value")),
                ("maximum", models.FloatField(blank=True, null=True, verbose_name="Highest possible value")),
                (
                    "choices",
                    models.TextField(blank=True, max_length=5000, verbose_name="Choices, one a line"),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[("field", "In the field"), ("laboratory", "Later, in the laboratory")],
                        default="field",
                        max_length=10,
                        verbose_name="Filled in",
                    ),
                ),
                ("retired", models.BooleanField(default=False, verbose_name="Retired")),
                (
                    "programme",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.programme",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [models.UniqueConstraint(fields=("programme", "key"), name="one_custom_key")],
            },
        ),
    ]
