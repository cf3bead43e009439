from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("regions", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalrasterlayer",
            name="nodata",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="historicalrasterlayer",
            name="scale",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="rasterlayer",
            name="nodata",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="rasterlayer",
            name="scale",
            field=models.FloatField(blank=True, null=True),
        ),
    ]
