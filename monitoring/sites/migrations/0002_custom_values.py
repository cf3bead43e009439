from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sites", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalsite",
            name="custom",
            field=models.JSONField(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name="site",
            name="custom",
            field=models.JSONField(blank=True, editable=False, null=True),
        ),
    ]
