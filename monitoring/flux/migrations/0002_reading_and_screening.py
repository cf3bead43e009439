import json

from django.db import migrations, models


def keep_earlier_years(apps, schema_editor):
    """Years that exist keep the method that gave their figures. Their stored interval gets its columns."""
    for name in ("Dataset", "HistoricalDataset"):
        apps.get_model("flux", name).objects.update(method_version=1, spikes=False)
    stored = apps.get_model("flux", "YearSeries").objects.values_list("dataset", "output_json")
    for dataset, text in stored.iterator(20):
        year = json.loads(text)["years"][0]
        if year["csr_g_c_m2"] is not None and year["ci95_g_c_m2"]:
            low, high = year["ci95_g_c_m2"]
            figures = apps.get_model("flux", "Processing").objects.filter(dataset=dataset)
            figures.update(low_g_c_m2=low, high_g_c_m2=high)


class Migration(migrations.Migration):
    dependencies = [
        ("flux", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="datafile",
            name="reading",
            field=models.TextField(blank=True, editable=False),
        ),
        migrations.AddField(
            model_name="datafile",
            name="where",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="datafile",
            name="year",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="dataset",
            name="method_version",
            field=models.PositiveSmallIntegerField(default=2, editable=False),
        ),
        migrations.AddField(
            model_name="dataset",
            name="spikes",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="dataset",
            name="ustar_rule",
            field=models.CharField(blank=True, default="night", max_length=7),
        ),
        migrations.AddField(
            model_name="historicaldatafile",
            name="reading",
            field=models.TextField(blank=True, editable=False),
        ),
        migrations.AddField(
            model_name="historicaldatafile",
            name="where",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="historicaldatafile",
            name="year",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="historicaldataset",
            name="method_version",
            field=models.PositiveSmallIntegerField(default=2, editable=False),
        ),
        migrations.AddField(
            model_name="historicaldataset",
            name="spikes",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="historicaldataset",
            name="ustar_rule",
            field=models.CharField(blank=True, default="night", max_length=7),
        ),
        migrations.AddField(
            model_name="processing",
            name="gpp_g_c_m2",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="processing",
            name="high_g_c_m2",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="processing",
            name="low_g_c_m2",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="processing",
            name="reco_g_c_m2",
            field=models.FloatField(null=True),
        ),
        migrations.RunPython(keep_earlier_years, migrations.RunPython.noop, elidable=True),
    ]
